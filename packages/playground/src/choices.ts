import { OPTIONS } from "@sppa/core";
import { byId } from "./dom.js";
import { readChoices } from "./link.js";
import type { Choices } from "./protocol.js";
import { keep, recall, type Stores, THIS_TAB } from "./storage.js";

/** The fields that choose how to solve. An empty one leaves the choice to the model's `option` statements. */
export class ChoiceFields {
  private readonly backend = byId<HTMLSelectElement>("backend");
  private readonly strategy = byId<HTMLSelectElement>("strategy");
  private readonly timeLimit = byId<HTMLInputElement>("time-limit");

  constructor(form: HTMLFormElement) {
    for (const name of ["backend", "strategy"] as const) {
      this[name].append(new Option("default", ""), ...OPTIONS[name].choices.map((choice) => new Option(choice)));
      this[name].title = `The default is the model's own option, or else ${OPTIONS[name].default}`;
    }
    this.write(recall("choices", readChoices) ?? {}, THIS_TAB);
    form.addEventListener("change", () => keep("choices", this.read()));
  }

  read(): Choices {
    const { value, validity, valueAsNumber } = this.timeLimit;
    return readChoices({
      backend: this.backend.value || undefined,
      strategy: this.strategy.value || undefined,
      timeLimit: value && validity.valid ? valueAsNumber : undefined,
    });
  }

  write(choices: Choices, stores?: Stores): void {
    this.backend.value = choices.backend ?? "";
    this.strategy.value = choices.strategy ?? "";
    this.timeLimit.value = String(choices.timeLimit ?? "");
    keep("choices", choices, stores);
  }
}
