/** A linear program with a closed form, for sweeps. */
export const BAKERY = `
  set GOODS := {'rye', 'San Remo'};
  param cap{GOODS} >= 0, default 50; param price default 3; param need default 10;
  var make{GOODS} >= 0;
  maximize gain: price * make['rye'] + 2.5 * make['San Remo'];
  s.t. limit{g in GOODS}: make[g] <= cap[g];
  s.t. oven: sum{g in GOODS} make[g] <= 80;
  s.t. order: make['rye'] >= need;`;

/** The better good is made first. `null` where the order cannot be met. */
export function bakeryGain({ price = 3, rye = 50, other = 50, need = 10 }) {
  if (need > Math.min(rye, 80)) return null;
  const madeRye = price > 2.5 ? Math.min(rye, 80) : Math.min(rye, Math.max(need, 80 - other));
  return price * madeRye + 2.5 * Math.min(other, 80 - madeRye);
}

export function bakeryScenarios(count: number) {
  const scenarios = Array.from({ length: count }, (_, k) => ({ price: 1 + (k % 5), rye: 5 + ((7 * k) % 90) }));
  const lines = scenarios.map(({ price, rye }, k) => `s${k},${price},${rye}\n`);
  return { csv: `scenario,price,cap[rye]\n${lines.join("")}`, gains: scenarios.map(bakeryGain) };
}

/** Waits for a condition, with no claim on how soon it holds. */
export async function until(holds: () => unknown) {
  while (!(await holds())) await new Promise((resolve) => setTimeout(resolve, 20));
}
