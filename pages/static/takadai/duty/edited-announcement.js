// Carries an officer's edits over to an announcement whose facts have changed.

const SPOKEN_FACTS = ["districts", "warning", "wave", "time", "order"];

const sentences = (text) => text.match(/[^。！!\n]*[。！!]+\n*|[^。！!\n]+\n*/g) ?? [];
const among = (some, sentence) => some.findIndex((each) => each.trim() === sentence.trim());
const literal = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** A fact that cannot be replaced stays as it is, and the server refuses that sentence. */
function refreshed(sentence, before, after) {
  const replaceable = (name) => {
    if (!before[name] || !after[name]) return false;
    // 高い and a town's name are ordinary words too.
    if (name === "wave") return /\d/.test(before.wave) && /\d/.test(after.wave);
    return name !== "districts" || sentence.includes(before.order);
  };
  return SPOKEN_FACTS.filter(replaceable).reduce(
    // Not 津波警報 within 大津波警報, 3メートル within 13メートル, or 3時 within 3時5分.
    (text, name) =>
      text.replace(
        new RegExp(`(?<![大\\d.]|海抜|標高)${literal(before[name])}(?![\\d超])`, "g"),
        () => after[name],
      ),
    sentence,
  );
}

/** The new announcement, less the sentences that the officer took out, with those that the officer wrote. */
export function carryOver(edited, before, after) {
  const offered = sentences(before.once);
  const mine = sentences(edited);
  const own = mine.filter((sentence) => among(offered, sentence) < 0);
  const removed = offered.filter((sentence) => among(mine, sentence) < 0);
  const merged = sentences(after.once).filter((sentence) => among(removed, sentence) < 0);
  for (const sentence of own) {
    const said = refreshed(sentence, before.facts, after.facts);
    if (among(merged, said) >= 0) continue;
    // It goes before the first of the sentences that followed it, and else at the end.
    const places = mine.slice(mine.indexOf(sentence) + 1).map((later) => among(merged, later));
    merged.splice(places.find((place) => place >= 0) ?? merged.length, 0, said);
  }
  return merged.join("");
}
