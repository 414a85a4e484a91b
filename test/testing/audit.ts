// Every solve in every test is audited. A withdrawn claim fails the test. A solve that proves its point optimal is
// repeated with that point as the witness, so that any step that can lose it is named.
import { vi } from "vitest";

vi.mock("../../packages/sppa/src/engines/router.js", async (importOriginal) => {
  const router = await importOriginal<typeof import("../../packages/sppa/src/engines/router.js")>();
  const { solveModel } = router;
  const { BACKEND_NAMES } = await import("@sppa/core");
  const { loadBackend } = await import("@sppa/backends");
  const { Run } = await import("../../packages/sppa/src/verify/run.js");
  const { Witness } = await import("../../packages/sppa/src/verify/witness.js");
  const { someNode } = await import("@sppa/core");

  /** The repeat may take this many seconds more than the solve. A witness is checked however far it gets. */
  const SPARE_SECONDS = 0.5;

  const hasBlackBox = ({ objective, view }) =>
    [...(objective ? [objective.expr] : []), ...view.rows.conditions.values(), ...view.definitions].some((tree) =>
      someNode(tree, ({ kind }) => kind === "external"),
    );

  async function repeatUnderWitness(run) {
    const { model, backend, settings, ledger } = run;
    const timeLimit = run.seconds + SPARE_SECONDS;
    const hooks = { witness: new Witness(model, ledger.point) };
    await solveModel(new Run(model, backend, { ...settings, timeLimit, threads: 1 }, hooks, performance.now()));
  }

  return {
    ...router,
    async solveModel(run) {
      const ending = await solveModel(run);
      const { backend, ledger } = run;
      // A test's own backend may lie on purpose, or count its calls, as a black box may.
      if (!BACKEND_NAMES.includes(backend.name) || backend !== (await loadBackend(backend.name))) return ending;
      if (ledger.warnings.length > 0) throw new Error(ledger.warnings[0].message);
      if (ledger.verdict === "optimal" && !run.witness && !hasBlackBox(run.model)) await repeatUnderWitness(run);
      return ending;
    },
  };
});
