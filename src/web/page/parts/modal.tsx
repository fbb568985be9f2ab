import { type Signal, useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { messageOf } from "../../../base/errors.js";
import type { Props } from "./props.js";

interface ModalProps extends Props {
  title: string;
  isWide?: boolean;
  /** Its main button. If `run` throws, the dialog stays and says why. */
  action?: { label: string; run(): Promise<void> };
  children: ComponentChildren;
}

/** A dialog that keeps the focus, and closes on Escape. */
export function Modal({ bench, title, isWide, action, children }: ModalProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [fault, isBusy] = [useSignal(""), useSignal(false)];
  useLayoutEffect(() => {
    const [own, opener] = [dialog.current, document.activeElement as HTMLElement | null];
    own?.showModal();
    own?.querySelector<HTMLInputElement>("input[autofocus]")?.select();
    return () => {
      own?.close();
      opener?.focus();
    };
  }, []);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (isBusy.value) return;
    isBusy.value = true;
    try {
      await action?.run();
      bench.ask();
    } catch (error) {
      [fault.value, isBusy.value] = [messageOf(error), false];
    }
  };
  return (
    <dialog ref={dialog} class={isWide ? "wide" : ""} aria-label={title} onCancel={() => bench.ask()}>
      <form
        onSubmit={submit}
        onInput={() => {
          fault.value = "";
        }}
      >
        <h2>{title}</h2>
        <div class="content">{children}</div>
        {fault.value && (
          <p class="said bad" role="alert">
            {fault}
          </p>
        )}
        <div class="row">
          {action && (
            <button type="submit" class="primary" aria-busy={isBusy.value}>
              {action.label}
            </button>
          )}
          <button type="button" onClick={() => bench.ask()}>
            {action ? "Cancel" : "Close"}
          </button>
        </div>
      </form>
    </dialog>
  );
}

/** A line of text with its label. */
export function TextField({
  label,
  text,
  ...rest
}: {
  label: string;
  text: Signal<string>;
  list?: string;
  placeholder?: string;
  autofocus?: boolean;
}): JSX.Element {
  return (
    <label class="field">
      {label}
      <input
        type="text"
        {...rest}
        autocomplete="off"
        spellcheck={false}
        value={text.value}
        onInput={({ currentTarget }) => {
          text.value = currentTarget.value;
        }}
      />
    </label>
  );
}

/** A choice with its label. `options` has the words for each value. */
export function ChoiceField({
  label,
  value,
  options,
}: {
  label: string;
  value: Signal<string>;
  options: [value: string, words: string][];
}): JSX.Element {
  return (
    <label class="field">
      {label}
      <select
        value={value.value}
        onChange={({ currentTarget }) => {
          value.value = currentTarget.value;
        }}
      >
        {options.map(([own, words]) => (
          <option key={own} value={own}>
            {words}
          </option>
        ))}
      </select>
    </label>
  );
}
