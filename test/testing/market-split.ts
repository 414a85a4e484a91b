/** A MILP with points at once and no proof for hours: six equations in fifty binaries, missed by as little as can be. */
export const MARKET_SPLIT = `
  param a{1..6, 1..50} := floor(Uniform(0, 100));
  var x{1..50} binary; var over{1..6} >= 0; var under{1..6} >= 0;
  minimize miss: sum{i in 1..6} (over[i] + under[i]);
  s.t. split{i in 1..6}: sum{j in 1..50} a[i, j] * x[j] + over[i] - under[i] = floor(sum{j in 1..50} a[i, j] / 2);
`;
