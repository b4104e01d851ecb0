// Pages from maker.cpp, opened in headless Chromium.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const { SPIN_CHROMIUM, SPIN_MAKER, SPIN_SHOTS } = process.env;
const { sin, cos, exp, PI } = Math;
const folder = mkdtempSync(join(tmpdir(), "spin page #"));
let browser;

before(async () => {
  browser = await chromium.launch({
    executablePath: SPIN_CHROMIUM,
    args: ["--disable-gpu", "--disable-quic"],
  });
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function startRun(t, { kind = "system", title = "A test" } = {}) {
  const path = join(folder, `${t.name}.html`);
  const child = spawn(SPIN_MAKER, [kind, path, title], { stdio: ["pipe", "pipe", "inherit"] });
  t.after(() => child.kill());
  const write = async (...times) => {
    for (const time of times) {
      child.stdin.write(`${time}\n`);
      await once(child.stdout, "data", { signal: AbortSignal.timeout(60000) });
    }
  };
  return { path, child, write };
}

// The test fails on any error, dialog or request for something other than the page itself.
async function open(t, path) {
  const page = await browser.newPage({ viewport: { width: 900, height: 700 } });
  page.setDefaultTimeout(120000);
  const url = pathToFileURL(path).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  await drawn(page);
  return page;
}

const drawn = (page) => page.waitForSelector('#sphere[aria-busy="false"]');
const shows = (page, id, words) => page.locator(id).filter({ hasText: words }).waitFor();
const shoot = (page, name) => page.screenshot({ path: join(SPIN_SHOTS, `${name}.png`) });
const near = (a, b, tolerance) => assert.ok(Math.abs(a - b) <= tolerance, `${a} is not ${b}`);

// Moves the mouse to so many radii right of the centre and above it, and reads what is there.
async function point(page, right, up) {
  await drawn(page);
  const box = await page.locator("#sphere").boundingBox();
  const isGlobe = (await page.inputValue("#projection")) === "globe";
  const radius = 0.49 * Math.min(isGlobe ? box.width : box.width / 2, box.height);
  const [x, y] = [box.width / 2 + right * radius, box.height / 2 - up * radius];
  await page.mouse.move(box.x + x, box.y + y);
  await drawn(page);
  const words = (await page.textContent("#pointer")).replace("−", "-");
  const [, value, latitude, north, longitude, east] = words.match(/ = (\S+) at (.+)°(.) (.+)°(.)$/);
  const pixel = await page.evaluate(
    ([x, y]) => [
      ...document.getElementById("sphere").getContext("2d").getImageData(x, y, 1, 1).data,
    ],
    [x, y],
  );
  return {
    value: Number(value),
    latitude: (((north === "N" ? 1 : -1) * latitude) / 180) * PI,
    longitude: (((east === "E" ? 1 : -1) * longitude) / 180) * PI,
    pixel,
  };
}

const heat = ({ latitude, longitude }, t) =>
  exp(-t) * (cos(latitude) * (cos(longitude) + 2 * sin(longitude)) + 3 * sin(latitude));

test("the globe turns and zooms, and has known values", async (t) => {
  const run = startRun(t);
  await run.write(0);
  const page = await open(t, run.path);
  near((await point(page, 0, 0)).value, 1, 0.02);
  near((await point(page, 0.6, 0)).value, 0.8 + 2 * 0.6, 0.02);
  const [north, south] = [await point(page, 0.1, 0.8), await point(page, -0.3, -0.8)];
  near(north.value, Math.sqrt(0.35) + 0.2 + 2.4, 0.02);
  assert.ok(north.pixel[0] > north.pixel[2] + 40 && south.pixel[2] > south.pixel[0] + 40);
  assert.ok(await page.isHidden("#layer"));
  await shoot(page, "globe");

  await point(page, 0, 0);
  await page.mouse.down();
  await point(page, -0.5, -0.7);
  await page.mouse.up();
  const centre = await point(page, 0, 0);
  near(centre.longitude, 0.5, 0.01);
  near(centre.latitude, 0.7, 0.01);
  near(centre.value, heat(centre, 0), 0.002);
  const pole = await point(page, 0, cos(0.7) + 0.004);
  near(pole.value, heat(pole, 0), 0.002);
  await shoot(page, "dragged");

  await page.mouse.wheel(0, -500 * Math.LN2);
  await page.waitForFunction(
    () => parseFloat(document.getElementById("pointer").textContent.split(" at ")[1]) < 70,
  );
  near((await point(page, 0, 0.8)).latitude, 0.7 + Math.asin(0.4), 0.01);
});

test("the slider, play and the maps", async (t) => {
  const run = startRun(t);
  await run.write(0, 0.5, 1);
  const page = await open(t, run.path);
  assert.equal(await page.textContent("#time"), "t = 1");
  await page.locator("#slider").press("ArrowLeft");
  await shows(page, "#time", "t = 0.5");
  near(Number((await page.textContent("#numbers")).replace("clock = ", "")), 0.5, 1e-9);
  near((await point(page, 0, 0)).value, exp(-0.5), 0.01);

  await page.selectOption("#projection", "map");
  near(
    (await point(page, 1, 1 / 3)).value,
    heat({ longitude: PI / 2, latitude: PI / 6 }, 0.5),
    0.01,
  );
  await shoot(page, "map");
  await page.selectOption("#projection", "mollweide");
  const at = await point(page, -1, 0.5);
  near(sin(at.latitude), (PI / 3 + sin(PI / 3)) / PI, 0.01);
  near(at.value, heat(at, 0.5), 0.002);

  await page.click("#play");
  await shows(page, "#time", /^t = 0$/);
});

test("the parts of vector and complex unknowns", async (t) => {
  const check = async (page, label, expected) => {
    await page.selectOption("#quantity", { label });
    const { value, latitude, longitude } = await point(page, 0.4, 0.3);
    near(value, expected(latitude, longitude), 0.002);
  };
  const flow = startRun(t);
  await flow.write(0);
  let page = await open(t, flow.path);
  await check(page, "wind eastward", (a, b) => -sin(a) * cos(b));
  await check(page, "wind northward", (a, b) => sin(b));
  await check(page, "|wind|", (a, b) => Math.hypot(sin(a) * cos(b), sin(b)));
  await check(page, "curl wind", (a, b) => 2 * cos(a) * cos(b));
  await shoot(page, "vectors");

  const wave = startRun({ name: "wave", after: t.after.bind(t) }, { kind: "complex" });
  await wave.write(0.5);
  page = await open(t, wave.path);
  await check(page, "Re u", (a, b) => cos(a) * cos(b - 1));
  await check(page, "Im u", (a, b) => cos(a) * sin(b - 1));
  await check(page, "|u|", (a) => cos(a));
  await check(page, "arg u", (a, b) => b - 1);
  await shoot(page, "phase");
});

test("the slider of layers", async (t) => {
  const run = startRun(t, { kind: "layers" });
  await run.write(0, 0.5);
  const page = await open(t, run.path);
  assert.equal(await page.textContent("#layer-name"), "Layer 3");
  near((await point(page, 0, 0)).value, 3 + 1 + 0.5, 0.01);
  await page.locator("#layer").press("ArrowRight");
  await shows(page, "#pointer", "h in layer 4 = ");
  near((await point(page, 0, 0)).value, 4 + 1 + 0.5, 0.01);
  assert.equal(await page.textContent("#numbers"), "mass[2] = 12");
  await shoot(page, "layers");

  await page.selectOption("#quantity", { label: "curl wind" });
  near((await point(page, 0, 0)).value, 4, 0.01);
  assert.equal(await page.textContent("#layer-name"), "Layer 1");
  await page.locator("#layer").press("Home");
  near((await point(page, 0, 0)).value, 2, 0.01);
  assert.equal(await page.textContent("#numbers"), "mass[0] = 10");

  await page.selectOption("#quantity", { label: "floor" });
  near((await point(page, 0, 0)).value, 8, 0.01);
  await page.selectOption("#quantity", { label: "h" });
  await run.write(1);
  await shows(page, "#time", "t = 1");
  near((await point(page, 0, 0)).value, 0 + 1 + 1, 0.01);
});

test("the released pages open", async (t) => {
  for (const version of [1, 2]) {
    const url = new URL(`../data/page_v${version}.html`, import.meta.url);
    const page = await open(t, fileURLToPath(url));
    assert.equal(await page.textContent("#time"), "t = 1");
  }
});

test("frames arrive during a run, and after it is killed and resumed", async (t) => {
  const run = startRun(t);
  await run.write(0);
  const page = await open(t, run.path);
  await run.write(0.25);
  await shows(page, "#time", "t = 0.25");
  near((await point(page, 0, 0)).value, exp(-0.25), 0.01);

  await page.locator("#slider").press("Home");
  await run.write(0.5, 0.75);
  await shows(page, "#status", "Frame 1 of 4");
  run.child.kill("SIGKILL");
  truncateSync(run.path, statSync(run.path).size - 100);
  assert.equal(await (await open(t, run.path)).textContent("#time"), "t = 0.5");

  await page.bringToFront();
  await startRun(t).write(0.75, 1);
  await shows(page, "#status", "Frame 1 of 5");
});

// Opens the page from a server, with a clock that the test can move on.
async function serve(t, path) {
  const server = createServer((request, response) => {
    response.writeHead(200, { "content-type": "text/html" }).end(readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  t.after(() => page.close().then(() => server.close()));
  await page.clock.install();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await drawn(page);
  // Whether it asks for itself again in the next two days.
  const looksAgain = async () => {
    await page.locator("iframe").waitFor({ state: "detached" });
    await page.evaluate(() => {
      const watcher = new MutationObserver(() => (document.body.dataset.looked = "yes"));
      delete document.body.dataset.looked;
      watcher.observe(document.body, { childList: true });
    });
    await page.clock.fastForward(48 * 3600 * 1000);
    return (await page.getAttribute("body", "data-looked")) !== null;
  };
  return { page, looksAgain };
}

test("a served page follows its run, and then stops", async (t) => {
  const run = startRun(t);
  await run.write(0);
  const { page, looksAgain } = await serve(t, run.path);
  await run.write(0.25);
  await shows(page, "#time", "t = 0.25");
  run.child.stdin.end();
  await once(run.child, "exit");
  await looksAgain(); // which finds that the run is over
  assert.equal(await looksAgain(), false);
  assert.equal(await (await serve(t, run.path)).looksAgain(), false);
});

test("the served page of a killed run gives up", async (t) => {
  const run = startRun(t);
  await run.write(0);
  run.child.kill("SIGKILL");
  const { looksAgain } = await serve(t, run.path);
  assert.equal(await looksAgain(), true);
  await looksAgain(); // in case the clock moved during a look
  assert.equal(await looksAgain(), false);
});

test("titles and names are only text", async (t) => {
  const title = `</script><script>alert(2)</script><!-- "é" \\ \u2028 &amp; <b>`;
  const run = startRun(t, { title });
  await run.write(0);
  const page = await open(t, run.path);
  assert.equal(await page.textContent("#title"), title);
  assert.equal(await page.textContent("#parameters"), `note = ${title}`);
  assert.match(await page.textContent("#equation"), /^<img src=x onerror=alert\(1\)>_t = /);
  near((await point(page, 0, 0)).value, 1, 0.02);
  assert.equal(await page.locator("img, b, script:not([type])").count(), 0);
  await shoot(page, "title");
});
