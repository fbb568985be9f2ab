// The script of each of the page's workers. It answers questions with the methods of one Service.
import { InputError, messageOf, SolveError } from "../../base/errors.js";
import { movablesIn, type Question, type Reply } from "../messages.js";
import { Service } from "./service.js";

const send = (reply: Reply): void => self.postMessage(reply, { transfer: movablesIn(reply) });

const service = new Service();

self.onmessage = async ({ data: { id, method, inputs } }: MessageEvent<Question>): Promise<void> => {
  const methods = service as unknown as Record<string, (...inputs: unknown[]) => unknown>;
  try {
    send({ id, answer: await methods[method](...inputs, (news: unknown) => send({ id, news })) });
  } catch (error) {
    const isForeseen = error instanceof InputError || error instanceof SolveError;
    const unexpected = `fieldgrade failed unexpectedly: ${messageOf(error)}. Please report this with the study.`;
    send({ id, failure: isForeseen ? error.message : unexpected });
  }
};
