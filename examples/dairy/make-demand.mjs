// Makes up a year of daily demand, always the same. Usage: node make-demand.mjs > demand.csv
const TOWNS = {
  ashby: { usual: 14, noise: 0.07, summer: 0 },
  brook: { usual: 22, noise: 0.06, summer: -0.03 },
  castle: { usual: 31, noise: 0.05, summer: -0.04 },
  dunmere: { usual: 9, noise: 0.12, summer: 0.1 },
  eastport: { usual: 18, noise: 0.1, summer: 0.15 },
};

let state = 2024;
const uniform = () => {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
};
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

console.log(["day", ...Object.keys(TOWNS)].join(","));
for (let day = 1; day <= 365; day++) {
  // Summer moves people to the coast, some days are busy everywhere, and now and then a town has a fair.
  const season = -Math.cos((2 * Math.PI * day) / 365);
  const busy = 0.05 * normal();
  const demands = Object.values(TOWNS).map(({ usual, noise, summer }) => {
    const fair = uniform() < 0.005 ? 0.35 : 0;
    return (usual * Math.exp(summer * season + busy + fair + noise * normal())).toFixed(1);
  });
  console.log([day, ...demands].join(","));
}
