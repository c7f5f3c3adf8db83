import { createStore, type Store } from "./store.svelte.ts";

export interface Question<Choice extends string = string> {
  title: string;
  text?: string;
  /** A text field, whose value comes back with the choice. */
  input?: { label: string; value?: string; hidden?: boolean };
  /** After Cancel, which is always there. The last one is the default. */
  choices: { id: Choice; label: string; danger?: boolean }[];
}

export interface Answer<Choice extends string = string> {
  choice: Choice;
  value: string;
}

export interface OpenQuestion extends Question {
  answer(answer: Answer | undefined): void;
}

export const questions: Store<{ waiting: OpenQuestion[] }> = createStore({
  waiting: [] as OpenQuestion[],
});

/** Asks in a dialog. Resolves to undefined when the user cancels. */
export function ask<const Choice extends string>(
  question: Question<Choice>,
): Promise<Answer<Choice> | undefined> {
  return new Promise((resolve) => {
    const open: OpenQuestion = {
      ...question,
      answer(answer) {
        questions.setState(({ waiting }) => ({ waiting: waiting.filter((one) => one !== open) }));
        resolve(answer as Answer<Choice> | undefined);
      },
    };
    questions.setState(({ waiting }) => ({ waiting: [...waiting, open] }));
  });
}
