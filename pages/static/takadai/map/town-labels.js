// Tells apart the towns to which the census gives one name.

/** As a district list names one town among its namesakes: 長内町〔03207028101〕. */
export const withCode = ({ name, code }) => `${name}〔${code}〕`;

/** The towns that share a government and a name, in groups. */
export function namesakes(towns) {
  const groups = new Map();
  for (const town of towns) {
    const key = `${town.jurisdiction} ${town.name}`;
    groups.set(key, [...(groups.get(key) ?? []), town]);
  }
  return [...groups.values()];
}

/** A function that gives each of these towns its name, and its code too where the name is not enough. */
export function labelsAmong(towns) {
  const codes = namesakes(towns).map((group) => [...new Set(group.map(({ code }) => code))]);
  const alike = new Set(codes.filter((group) => group.length > 1).flat());
  return (town) => (town.code && (alike.has(town.code) || !town.name) ? withCode(town) : town.name);
}
