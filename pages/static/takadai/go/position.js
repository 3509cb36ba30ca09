// Where the reader is: distances between spots, and following the phone as it moves.
// A spot is {lon, lat, accuracy_m}, with a `name` if it was searched for and `located` if the phone gave it.

const DEGREE_M = 111_200;
const BRISK_MPS = 2;
const GOOD_FIX_M = 30;
const ROUGH_M = 100;
const STEP_M = 20;
const LOST_AFTER_MS = 15_000;

function offset(from, to) {
  const east = (to.lon - from.lon) * Math.cos((from.lat * Math.PI) / 180);
  return [east * DEGREE_M, (to.lat - from.lat) * DEGREE_M];
}

export const metresBetween = (from, to) => Math.hypot(...offset(from, to));
export const bearing = (from, to) => (Math.atan2(...offset(from, to)) * 180) / Math.PI;

/** Such a spot may be on a hill, or well down from it. */
export const isRough = (spot) => spot.accuracy_m > ROUGH_M;

export const isSharper = (spot, than) => than.accuracy_m > Math.max(STEP_M, 2 * spot.accuracy_m);

/** Whether an answer for one spot might not hold for the other. */
export const hasMoved = (from, to) =>
  metresBetween(from, to) > Math.max(STEP_M, (to.accuracy_m ?? 0) / 2) || isSharper(from, to);

/** A poor fix adds nothing while it agrees with a better one that the reader cannot have walked far from. */
function addsNothing(fix, last, elapsed_s) {
  const last_m = last.accuracy_m + BRISK_MPS * elapsed_s;
  const poorer = fix.accuracy_m > Math.max(GOOD_FIX_M, last_m);
  return poorer && metresBetween(last, fix) <= 2 * fix.accuracy_m + last_m;
}

/** Calls `onFix` with each spot worth having, and `onLost` when the phone cannot say. Returns a function that stops. */
export function followPhone(onFix, onLost) {
  if (!navigator.geolocation) {
    onLost();
    return () => {};
  }
  let last = null;
  let lastAt = 0;
  let lostTimer = setTimeout(onLost, LOST_AFTER_MS);
  const heard = ({ coords }) => {
    const fix = {
      lon: Number(coords.longitude.toFixed(5)),
      lat: Number(coords.latitude.toFixed(5)),
      accuracy_m: Math.round(coords.accuracy),
      located: true,
    };
    clearTimeout(lostTimer);
    lostTimer = null;
    if (last && addsNothing(fix, last, (Date.now() - lastAt) / 1000)) return;
    last = fix;
    lastAt = Date.now();
    onFix(fix);
  };
  // A signal comes and goes between buildings, so only a lasting loss is reported.
  const failed = (error) => {
    if (!last || error.code === error.PERMISSION_DENIED) onLost();
    else lostTimer ??= setTimeout(onLost, LOST_AFTER_MS);
  };
  const watch = navigator.geolocation.watchPosition(heard, failed, {
    enableHighAccuracy: true,
    maximumAge: 10_000,
  });
  return () => {
    clearTimeout(lostTimer);
    navigator.geolocation.clearWatch(watch);
  };
}
