import type { Answer, Failure, TextModel } from "@sppa/runtime";
import { byId } from "../dom.js";
import type { Choices, Range, Story } from "../protocol.js";
import { Thread } from "../thread.js";
import { describeScene, describeStep, legend } from "./caption.js";
import { drawProfile } from "./draw-profile.js";
import { drawTerrain } from "./draw-terrain.js";
import type { Scene } from "./scene.js";
import { closeView, wholeView } from "./views.js";

const FRAME_MS = 450;
const PATIENCE = 10;
const TOO_SLOW = `it took more than ${PATIENCE} s`;

interface Showing {
  readonly story: Story;
  readonly answer: Scene["answer"];
  /** The last view that was sampled, and what is there. */
  sampled?: { readonly key: string; readonly land: ReturnType<Picture["survey"]> };
}

/** The contracting box over the function, with the controls that step through its iterations. */
export class Picture {
  private readonly thread = new Thread();
  private readonly section = byId("picture");
  private readonly stage = byId("stage");
  private readonly caption = byId("caption");
  private readonly slider = byId<HTMLInputElement>("iteration");
  private readonly follow = byId<HTMLInputElement>("follow");
  private readonly play = byId<HTMLButtonElement>("play");
  private showing: Showing | undefined;
  private timer: ReturnType<typeof setInterval> | undefined;
  private drawing = false;
  private outdated = false;

  constructor() {
    this.slider.addEventListener("input", () => {
      this.pause();
      this.redraw();
    });
    this.follow.addEventListener("change", () => this.redraw());
    this.play.addEventListener("click", () => (this.timer ? this.pause() : this.start()));
    new ResizeObserver(() => this.redraw()).observe(this.stage);
  }

  clear(): void {
    void this.thread.end();
    this.pause();
    this.showing = undefined;
    this.section.hidden = true;
  }

  async show(model: TextModel, choices: Choices, result: Answer): Promise<void> {
    this.section.hidden = false;
    this.explainAbsence("Running the SPPA loop…");
    const story = await this.thread.ask({ kind: "trace", model, choices }, PATIENCE, TOO_SLOW);
    if (story?.status !== "ok") return this.fail(story);
    const answer = result.values && {
      point: story.axes.map((_, column) => result.values.numbers[column]),
      objective: result.objective,
    };
    this.showing = { story, answer };
    Object.assign(this.slider, { max: story.steps.length, value: 1 });
    await this.redraw();
  }

  private explainAbsence(text: string): void {
    this.section.dataset.state = "absent";
    this.caption.textContent = text;
  }

  private fail(reply: Failure | undefined): void {
    if (!reply) return;
    this.pause();
    this.showing = undefined;
    this.explainAbsence(`There is no picture: ${reply.errors[0].message}.`);
  }

  private start(): void {
    if (this.slider.value === this.slider.max) this.slider.value = "1";
    this.play.textContent = "Pause";
    this.timer = setInterval(() => {
      if (this.drawing) return;
      this.slider.valueAsNumber++;
      if (this.slider.value === this.slider.max) this.pause();
      this.redraw();
    }, FRAME_MS);
    this.redraw();
  }

  private pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.play.textContent = "Play";
  }

  /** Sampling takes a while, so the requests that come meanwhile are answered by one more frame. */
  private async redraw(): Promise<void> {
    this.outdated = true;
    if (this.drawing) return;
    this.drawing = true;
    try {
      while (this.outdated && this.showing) {
        this.outdated = false;
        await this.draw(this.showing);
      }
    } finally {
      this.drawing = false;
    }
  }

  private survey(view: readonly Range[]) {
    return this.thread.ask({ kind: "survey", view }, PATIENCE, TOO_SLOW);
  }

  private async draw(showing: Showing): Promise<void> {
    const { story, answer } = showing;
    const index = this.slider.valueAsNumber - 1;
    const step = story.steps.at(index);
    const whole = wholeView(story, answer?.point);
    const view = step && this.follow.checked ? closeView(step, whole) : whole;
    if (showing.sampled?.key !== view.join()) showing.sampled = { key: view.join(), land: this.survey(view) };
    const land = await showing.sampled.land;
    if (showing !== this.showing) return;
    if (!land || land.status === "error") return this.fail(land);
    this.section.dataset.state = step ? "moving" : "still";
    byId("picture-title").textContent = step ? "The contracting box" : "The model";
    const size = [this.stage.clientWidth, this.stage.clientHeight] as const;
    const scene = { story, step, earlier: story.steps.slice(0, index), answer, view, size };
    this.stage.replaceChildren(land.status === "terrain" ? drawTerrain(scene, land) : drawProfile(scene, land));
    this.caption.textContent = describeScene(scene);
    byId("legend").replaceChildren(...legend(scene, land));
    byId("step").textContent = describeStep(scene);
    byId("count").textContent = `${index + 1} of ${story.steps.length}`;
  }
}
