// Links to the hazard map and the appendix for the place and the water that are on the screen.

import { waterOf } from "../shared/answers.js";
import { get, Question, records } from "../shared/api.js";
import { byId, choices, failure, fill } from "../shared/dom.js";
import { lang, say } from "../shared/text.js";

export function print({ config, view, jurisdiction }) {
  const [box, paper, district] = ["print", "print-paper", "print-district"].map(byId);
  const districts = new Question(({ code, town }) => districtsOf(config, code, town));

  function link() {
    const asked = { jurisdiction: jurisdiction().code, ...waterOf(view.state), lang };
    const part = Object.fromEntries(new URLSearchParams(district.value));
    const mappable = part.jurisdiction || ["municipality", "ward"].includes(jurisdiction().kind);
    byId("print-map").hidden = !mappable;
    byId("print-map").href =
      `/print/map.pdf?${new URLSearchParams({ ...asked, ...part, paper: paper.value })}`;
    byId("print-appendix").href = `/print/appendix.xlsx?${new URLSearchParams(asked)}`;
  }

  districts.listen(({ value = [], error }) => {
    fill(
      district,
      choices(
        [["", say(`All of ${jurisdiction().name}`, `${jurisdiction().name}の全域`)], ...value],
        district.value,
      ),
    );
    fill(byId("print-failure"), error && failure(error.message, districts.retry));
    link();
  });
  const refresh = () =>
    box.open && districts.ask({ code: jurisdiction().code, town: view.state.town }, jurisdiction().code);
  box.addEventListener("toggle", refresh);
  box.addEventListener("change", link);
  view.watch(["jurisdiction", "town", "data"], refresh);
  view.watch(["jurisdiction", "level", "basis", "scenario"], link);
}

/** [parameters, label] for the town that is selected, the places within this one, and its zones. */
async function districtsOf(config, code, town) {
  const within = config.jurisdictions
    .filter(({ parent }) => parent === code)
    .map((one) => [`jurisdiction=${one.code}`, one.name]);
  const [zones, chosen] = await Promise.all([
    records("zones", { jurisdiction: code }),
    town && get(`towns/${town}`),
  ]);
  const name = chosen?.properties.name;
  return [
    ...(chosen
      ? [
          [
            `town=${town}&jurisdiction=${chosen.properties.jurisdiction}`,
            say(`Around ${name}`, `${name} 周辺`),
          ],
        ]
      : []),
    ...within,
    ...zones
      .filter((zone) => zone.geometry)
      .map((zone) => [`zone=${zone.properties.slug}`, zone.properties.name]),
  ];
}
