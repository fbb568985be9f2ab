import { InputError } from "../../src/base/errors.ts";

/** The message with which `read` refuses its input. Any other outcome fails the test. */
export function refusalOf(read) {
  try {
    read();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("The input was accepted.");
}
