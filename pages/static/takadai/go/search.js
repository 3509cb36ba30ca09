// Finds a spot by its address, or by the name of a refuge, station, school, beach or landmark.

import { get } from "../shared/api.js";
import { button, el } from "../shared/dom.js";
import { config } from "../shared/page.js";
import { word } from "./words.js";

const MOST_CHOICES = 8;
const LONGEST_NAME = 100;
const KINDS = {
  shelter: word("Refuge or shelter", "避難場所・避難所", "ひなんする ところ"),
  railway_station: word("Station", "駅", "えき"),
  school: word("School", "学校", "がっこう"),
  beach: word("Beach", "海岸", "海の そば"),
  landmark: word("Landmark", "目印", "めじるし"),
  hospital: word("Hospital", "病院", "びょういん"),
  office: word("Government office", "役所", "やくしょ"),
};

// What follows a town's name in the name of a spot. 平塚海岸 is not in the inland town 平塚.
const SPOT_ENDING =
  /^[^0-9０-９]*(駅|海岸|海水浴場|浜|ビーチ|港|公園|学校|高校|大学|病院|橋|海|川|役所|役場)前?$/;

const namesASpot = ({ name, town }) => SPOT_ENDING.test(name.slice(name.lastIndexOf(town) + town.length));

/** What was placed only by its town is called by that town, so that nobody takes it for their own door. */
function fromAddress({ name, prefecture, municipality, town, precision, lon, lat, accuracy_m }) {
  const somewhere = word(" (somewhere in it)", " のどこか", " の どこか");
  const called = precision === "town" ? municipality + town + somewhere : name.slice(prefecture.length);
  return {
    spot: { name: called, lon, lat, accuracy_m },
    detail: `${word("Address", "住所", "じゅうしょ")} · ${prefecture}`,
  };
}

function fromFacility({ name, kind, municipality, town, address, lon, lat, accuracy_m }) {
  const where = [municipality, town].filter(Boolean).join(" ") || address;
  return {
    spot: { name, lon, lat, accuracy_m },
    detail: [KINDS[kind], where].filter(Boolean).join(" · "),
    where,
  };
}

/** A school is often on the list of shelters too. */
const isRepeat = (choice, index, all) =>
  all.slice(0, index).some(({ spot, where }) => spot.name === choice.spot.name && where === choice.where);

/**
 * Gives {choices, certain}. A choice is certain only if nothing else could have been meant:
 * on a site of several municipalities, an address that names none has only been guessed to be in `jurisdiction`.
 */
export async function search(text, jurisdiction) {
  const outcomes = await Promise.allSettled([
    get("geocode", { q: text, jurisdiction }),
    get("facilities/search", { q: text.slice(0, LONGEST_NAME), kind: Object.keys(KINDS).join(), limit: 40 }),
  ]);
  const [addresses, facilities] = outcomes.map(({ value }) =>
    (value?.results ?? []).filter(({ lon }) => lon != null),
  );
  // The middle of a municipality is nobody's position.
  const placed = addresses.filter((each) => each.town && !namesASpot(each));
  const named = facilities.map(fromFacility);
  const found = [...placed.map(fromAddress), ...named.filter((...each) => !isRepeat(...each))];
  const failure = outcomes.find(({ status }) => status === "rejected");
  if (!found.length && failure) throw failure.reason;
  const guessed = !config.only && placed.some(({ municipality }) => !text.includes(municipality));
  const exact = found.filter(({ spot }) => spot.name === text);
  return {
    choices: [...new Set([...exact, ...found])].slice(0, MOST_CHOICES),
    more: found.length > MOST_CHOICES,
    certain: found.length === 1 && !guessed,
  };
}

export function choiceList({ choices, more }, choose) {
  const item = ({ spot, detail }) =>
    el(
      "li",
      {},
      button([el("b", {}, spot.name), el("small", {}, detail)], () => choose(spot)),
    );
  return [
    el("p", {}, word("Choose the place", "場所を選んでください", "ばしょを えらんでください")),
    el("ul", { class: "choices" }, choices.map(item)),
    more &&
      el(
        "p",
        { class: "note" },
        word(
          "There are more. Type more of the name.",
          "ほかにもあります。名前をもう少し入力してください。",
          "ほかにも あります。なまえを もっと いれてください。",
        ),
      ),
  ];
}
