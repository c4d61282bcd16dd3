// The dialog that shows one level and plays its replays.

const byId = (id) => document.getElementById(id);
const viewer = { level: null, frames: [], request: null };

// Frames hold only what moved, so a moment is all of them up to one.
function momentAt(level, frames, last) {
  const moment = startingMoment(level);
  for (const [, moves, birds, shot] of frames.slice(0, last + 1)) {
    for (const [index, ...pose] of moves) moment.poses[index] = pose.length ? pose : null;
    Object.assign(moment, { birds, shot });
    moment.trail.push(...birds);
  }
  return moment;
}

function showFrame(index) {
  byId("time").value = index;
  byId("clock").value = viewer.frames.length ? `${(viewer.frames[index][0] / 1000).toFixed(1)} s` : "";
  drawLevel(byId("stage"), viewer.level, momentAt(viewer.level, viewer.frames, index), true);
}

function pause() {
  cancelAnimationFrame(viewer.request);
  viewer.request = null;
  byId("play").textContent = "Play";
}

function play() {
  const { frames } = viewer;
  let index = byId("time").valueAsNumber < frames.length - 1 ? byId("time").valueAsNumber : 0;
  const began = performance.now() - frames[index][0];
  const advance = () => {
    while (index < frames.length - 1 && frames[index + 1][0] <= performance.now() - began) index++;
    showFrame(index);
    if (index < frames.length - 1) viewer.request = requestAnimationFrame(advance);
    else pause();
  };
  byId("play").textContent = "Pause";
  advance();
}

function chooseReplay(kind) {
  const replay = viewer.level[kind];
  pause();
  viewer.frames = JSON.parse(replay?.film ?? "[]");
  for (const each of ["settling", "shots"]) {
    byId(`replay-${each}`).hidden = !viewer.level[each];
    byId(`replay-${each}`).setAttribute("aria-pressed", each === kind);
  }
  byId("play").hidden = byId("time").hidden = viewer.frames.length === 0;
  byId("time").max = Math.max(viewer.frames.length - 1, 0);
  byId("outcome").textContent = replay?.outcome ?? "";
  showFrame(0);
  if (viewer.frames.length > 0 && !matchMedia("(prefers-reduced-motion)").matches) play();
}

function offerDownload(link, level) {
  link.download = level.file;
  link.hidden = level.text === undefined;
  link.href = `data:text/plain;charset=utf-8,${encodeURIComponent(level.text ?? "")}`;
  return link;
}

// A level of a game that has no replays: its picture, or else its file.
function makeStill({ picture, text, problem, file }) {
  if (picture) return Object.assign(document.createElement("img"), { src: picture, alt: file });
  return Object.assign(document.createElement("pre"), { textContent: text ?? problem ?? file });
}

function openViewer(level, measures) {
  viewer.level = level;
  byId("viewer-name").textContent = level.file;
  byId("viewer-measures").textContent = measures;
  offerDownload(byId("viewer-download"), level);
  byId("stage").hidden = byId("replay-controls").hidden = !level.pieces;
  byId("still").replaceChildren(...(level.pieces ? [] : [makeStill(level)]));
  byId("viewer").showModal();
  if (level.pieces) chooseReplay(level.shots ? "shots" : "settling");
}

byId("replay-settling").onclick = () => chooseReplay("settling");
byId("replay-shots").onclick = () => chooseReplay("shots");
byId("play").onclick = () => (viewer.request ? pause() : play());
byId("viewer").onclose = pause;
byId("time").oninput = () => {
  pause();
  showFrame(byId("time").valueAsNumber);
};
