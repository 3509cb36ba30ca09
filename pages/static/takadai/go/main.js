// The resident's page: keeps one answer up to date as the reader moves and the warnings change.
// A position goes to the server for its answer, and is kept only on this phone.

import { byId } from "../shared/dom.js";
import { poll } from "../shared/live.js";
import { config } from "../shared/page.js";
import { askAt, isAlert, mayBeJitter } from "./asking.js";
import { controls, explained, LOOKING, NO_POSITION, offerAgain, tell } from "./controls.js";
import { askInForce, factsOf, isRealAlert, sameFacts, updated } from "./in-force.js";
import { showLanguages } from "./languages.js";
import { keep, recall } from "./memory.js";
import { followPhone, hasMoved, isSharper } from "./position.js";
import { endPractice, ENDINGS, isBadToken, markPractice, practiceToken } from "./practice.js";
import { show } from "./screen.js";
import { isOverdue, situation } from "./situation.js";

const AGAIN_UNDER_ALERT_MS = 30_000;
const AGAIN_IN_DOUBT_MS = 5000;
// The screen waits this long for a new answer, so that it changes once and not twice.
const GRACE_MS = 1500;
// For this long after the page was last seen, the reader is taken to be where they were.
const SAME_PLACE_S = 600;
const SAME_FIX_S = 60;

const kept = recall();
const away_s = (Date.now() - kept.seenAt) / 1000;
const state = {
  ...kept,
  // Whether the server has stood by the result since the page opened, and has not failed since.
  current: false,
  // Where the reader is now.
  spot: null,
  // A result from an earlier visit may be for somewhere else, and is shown only if nothing better can be had.
  old: away_s > SAME_PLACE_S,
  failed: false,
};
let stopFollowing = () => {};
// The question in flight, if any.
let asking = null;
let againTimer = null;
let heldBack = false;
let askedWhenOverdue = false;
let revealNext = false;

const isCutOff = () => state.failed || state.live?.reachable === false;
const shownResult = () => (state.old && !isCutOff() ? null : state.result);
const ownJurisdiction = () => shownResult()?.answer.jurisdiction ?? config.only?.code ?? null;

function render() {
  if (asking && Date.now() < asking.graceUntil) return;
  const result = shownResult();
  // What an earlier visit knew to be in force is likewise shown only once the server has failed to say.
  const live = state.live === kept.live && !result ? null : state.live;
  show(situation({ ...state, result, live }), state.spot);
  offerAgain(!result && state.result?.spot, choose);
  byId("forget").hidden = !state.result;
}

function save() {
  if (state.spot && !state.old && !document.hidden) state.seenAt = Date.now();
  keep(state);
}

function askAgainIn(delay_ms) {
  clearTimeout(againTimer);
  againTimer = delay_ms && setTimeout(ask, delay_ms);
}

function cancelAsking() {
  asking = null;
  askAgainIn(null);
}

function leavePractice(why) {
  endPractice(why);
  cancelAsking();
  Object.assign(state, { result: null, live: null, current: false });
  render();
  refreshInForce();
  ask();
}

function accept(next) {
  if (practiceToken() && !next.answer.practice && isAlert(next.answer)) return leavePractice(ENDINGS.real);
  heldBack = state.current && !revealNext && mayBeJitter(state.result, next, heldBack);
  if (!heldBack) state.result = next;
  Object.assign(state, { current: true, old: false, failed: false });
  askedWhenOverdue = isOverdue(next);
  askAgainIn(heldBack ? AGAIN_IN_DOUBT_MS : isAlert(next.answer) && AGAIN_UNDER_ALERT_MS);
  tell();
  save();
  if (state.live && state.live.jurisdiction !== ownJurisdiction()) refreshInForce();
}

function fail(error) {
  if (isBadToken(error)) return leavePractice(ENDINGS.expired);
  Object.assign(state, { current: false, failed: true });
  // A kept answer is dated, which says as much.
  tell((revealNext || !state.result) && explained(error));
  askAgainIn(AGAIN_IN_DOUBT_MS);
}

/** Asks about the reader's spot, with one question in flight. */
async function ask() {
  if (!state.spot || asking) return;
  const facts = factsOf(state.live);
  const showsNews = !state.current || !sameFacts(facts, state.result.facts);
  const mine = { spot: state.spot, facts, graceUntil: showsNews && !isCutOff() ? Date.now() + GRACE_MS : 0 };
  asking = mine;
  const outcome = await askAt(mine.spot, mine.facts).then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  if (asking !== mine) return;
  asking = null;
  if (outcome.result) accept(outcome.result);
  else fail(outcome.error);
  render();
  if (revealNext && state.result) {
    // Only ever after the reader's own tap: a change that comes by itself moves neither the page nor the focus.
    byId("card").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  revealNext = false;
  const overtaken = hasMoved(mine.spot, state.spot) || !sameFacts(mine.facts, factsOf(state.live));
  if (outcome.result && overtaken) ask();
}

function hear(heard) {
  if (practiceToken() && heard?.badToken) return leavePractice(ENDINGS.expired);
  if (practiceToken() && heard && isRealAlert(heard)) return leavePractice(ENDINGS.real);
  const before = state.live;
  state.live = updated(before, heard);
  if (!state.live.reachable) state.current = false;
  else if (before?.reachable === false || !sameFacts(factsOf(before), factsOf(state.live))) ask();
  save();
  render();
}

const refreshInForce = poll(
  () =>
    askInForce(ownJurisdiction(), practiceToken()).catch((error) =>
      isBadToken(error) ? { badToken: true } : null,
    ),
  hear,
);

function follow() {
  stopFollowing();
  let askedAbout = null;
  const onFix = (fix) => {
    state.spot = fix;
    if (state.current) tell();
    if (!askedAbout || hasMoved(askedAbout, fix) || isSharper(fix, askedAbout)) {
      askedAbout = fix;
      ask();
    }
    render();
  };
  stopFollowing = followPhone(onFix, () => tell(NO_POSITION));
}

/** The reader has asked for another place, so nothing more is asked about the last one. */
function startOver(spot) {
  stopFollowing();
  cancelAsking();
  Object.assign(state, { spot, old: true, current: false, failed: false });
  revealNext = true;
  tell(LOOKING);
  render();
}

function locate() {
  startOver(null);
  follow();
}

function choose(spot) {
  startOver(spot);
  ask();
}

function forget() {
  startOver(null);
  state.result = null;
  state.live = null;
  tell();
  save();
  render();
  refreshInForce();
}

async function resume() {
  const spot = state.result?.spot;
  if (!spot) return;
  if (away_s < (spot.located ? SAME_FIX_S : SAME_PLACE_S)) {
    state.spot = spot;
    ask();
  }
  if (!state.old) return spot.located && follow();
  const permission = await navigator.permissions?.query({ name: "geolocation" }).catch(() => null);
  if (permission?.state === "granted" && !revealNext) follow();
}

function tick() {
  if (state.current && !askedWhenOverdue && isOverdue(state.result)) ask();
  render();
}

/** The page's own files are handed over for keeping, since they were fetched before the worker began. */
async function keepForOffline() {
  await navigator.serviceWorker.register("/go/offline.js");
  const files = performance
    .getEntriesByType("resource")
    .map(({ name }) => name)
    .filter((name) => name.includes("/static/"));
  (await navigator.serviceWorker.ready).active.postMessage(files);
}

markPractice();
showLanguages();
controls({ locate, choose, forget, jurisdiction: () => ownJurisdiction() ?? config.start });
refreshInForce();
resume();
render();
setInterval(tick, 1000);
addEventListener("online", refreshInForce);
document.addEventListener("visibilitychange", () => document.hidden || refreshInForce());
// Without https there is no worker, and the page works only online.
keepForOffline().catch(() => {});
