const SEGMENTS = 400;
const WATER_CAPACITY = 4.19; // kJ for each kg and degree
const INLET_EXCESS = 20; // degrees above the air

/** Follows the water through the tube. A real simulator might start a program here, or ask a server. */
async function cooler(water, fan) {
  const conductance = 22 * fan ** 0.7; // kW for each degree
  let excess = INLET_EXCESS;
  for (let segment = 0; segment < SEGMENTS; segment++)
    excess -= (excess * conductance) / (SEGMENTS * water * WATER_CAPACITY);
  return {
    removed: water * WATER_CAPACITY * (INLET_EXCESS - excess),
    power: 0.5 + 0.06 * water ** 3 + 14 * fan ** 3,
  };
}

// Both names share one call, and each reads its own field.
export const functions = { removed: cooler, power: cooler };
