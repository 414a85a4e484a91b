import { answer } from "./answer.js";

const form = document.querySelector("form");
const { model, backend, inWorker, solve, answer: output } = form.elements;

// One worker serves every solve, so each backend is loaded once.
let worker;

function answerInWorker(job) {
  worker ??= new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  return new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => {
      worker.terminate();
      worker = undefined;
      resolve(message ?? "the worker could not be loaded");
    };
    worker.postMessage(job);
  });
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const job = { text: model.value, backend: backend.value };
  solve.disabled = true;
  output.value = "";
  output.value = await (inWorker.checked ? answerInWorker(job) : answer(job));
  solve.disabled = false;
});
