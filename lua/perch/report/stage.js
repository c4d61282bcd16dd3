// Draws a level on a canvas, with sprites that the engine made. A pose is [x, y, degrees], in hundredths.

const GROUND = -3.5;
const MARGIN = 0.6;
const sprites = new Map();
let spriteSide = 1;

function loadSprites(gallery) {
  spriteSide = gallery.side;
  return Promise.all(Object.entries(gallery.sprites).map(([name, source]) => new Promise((resolve) => {
    sprites.set(name, Object.assign(new Image(), { onload: resolve, onerror: resolve, src: source }));
  })));
}

// A close view fills the canvas with the pieces. A wide one has the slingshot and room for shots.
function chooseView(level, aspect, wide) {
  let { left, right, top } = level.bounds ?? { left: 0, right: 6, top: 0 };
  if (wide) {
    left = Math.min(left, level.slingshot.x - 1.5, ...level.birds.map(([, x]) => x / 100 - 0.5));
    right = Math.max(right, level.slingshot.x, 9);
    top = Math.max(top, level.slingshot.y + 1, level.shots ? 9 : 6);
  }
  const width = Math.max(right - left + 2 * MARGIN, (top - GROUND + 2 * MARGIN) * aspect, 8);
  return { left: (left + right - width) / 2, bottom: GROUND - MARGIN, width, height: width / aspect };
}

function drawLand(pen, level, view) {
  const land = new Path2D();
  land.rect(view.left, view.bottom - 1, view.width, GROUND - view.bottom + 1);
  for (const { outline } of level.pieces.filter((piece) => piece.outline)) {
    outline.forEach(({ x, y }, index) => (index ? land.lineTo(x, y) : land.moveTo(x, y)));
    land.closePath();
  }
  pen.save();
  pen.clip(land);
  pen.fillStyle = "#5f9e45";
  pen.fill(land);
  pen.translate(0, -0.12);
  pen.fillStyle = "#6f4e37";
  pen.fill(land);
  pen.restore();
}

function drawSprite(pen, name, [x, y, degrees], [wide, high] = [1, 1]) {
  pen.save();
  pen.translate(x / 100, y / 100);
  pen.rotate((degrees * Math.PI) / 180);
  pen.scale(wide, -high);
  if (name === "egg") {
    pen.beginPath();
    pen.ellipse(0, 0, 0.22, 0.29, 0, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: "#fcfaf2", strokeStyle: "#26303b", lineWidth: 0.03 });
    pen.fill();
    pen.stroke();
  } else {
    pen.drawImage(sprites.get(name), -spriteSide / 2, -spriteSide / 2, spriteSide, spriteSide);
  }
  pen.restore();
}

function drawTrail(pen, trail) {
  pen.fillStyle = "rgb(38 48 59 / 35%)";
  for (const [, x, y] of trail) {
    pen.beginPath();
    pen.arc(x / 100, y / 100, 0.035, 0, 2 * Math.PI);
    pen.fill();
  }
}

function startingMoment(level) {
  return { poses: level.pieces.map((piece) => piece.pose), birds: [], trail: [], shot: 0 };
}

function drawLevel(canvas, level, moment, wide) {
  const pen = canvas.getContext("2d");
  const view = chooseView(level, canvas.width / canvas.height, wide);
  const scale = canvas.width / view.width;
  pen.setTransform(scale, 0, 0, -scale, -view.left * scale, canvas.height + view.bottom * scale);
  pen.imageSmoothingQuality = "high";
  const sky = pen.createLinearGradient(0, view.bottom, 0, view.bottom + view.height);
  sky.addColorStop(0.2, "#fdf6e3");
  sky.addColorStop(1, "#dff0f7");
  pen.fillStyle = sky;
  pen.fillRect(view.left, view.bottom, view.width, view.height);
  drawLand(pen, level, view);
  drawSprite(pen, "Slingshot", [level.slingshot.x * 100, level.slingshot.y * 100, 0]);
  drawTrail(pen, moment.trail);
  for (const [name, ...pose] of level.birds.slice(moment.shot)) drawSprite(pen, name, pose);
  level.pieces.forEach((piece, index) => {
    if (piece.sprite && moment.poses[index]) drawSprite(pen, piece.sprite, moment.poses[index], piece.scale);
  });
  for (const [name, ...pose] of moment.birds) drawSprite(pen, name, pose);
}
