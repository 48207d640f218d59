import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { joinCommand } from "../../src/cli/verify/command-words.js";
import { outsideProgram } from "../../src/cli/verify/outside-program.js";
import { runVerify } from "../../src/study/verify/run-verify.js";
import { builtInSuite } from "../../src/study/verify/suite.js";
import { BIN, noisewave, scratchFolder } from "../support/cli.js";

const PROGRAM = resolve("test/fixtures/outside-program.mjs");
const command = (how, ...more) =>
  joinCommand([process.execPath, PROGRAM, how, "{measurement}", "{out}", ...more]);
const read = (...path) => readFileSync(join(...path), "utf8");

function verifyIn(cwd, args, env = {}) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8" } as const;
  const run = spawnSync(process.execPath, [BIN, "verify", "--json", ...args], options);
  return { status: run.status, ...JSON.parse(run.stdout) };
}

/** An orphan that has been ended may stay listed where nothing reaps it, as in a container. */
function isRunning(pid) {
  if (process.platform === "linux") {
    return existsSync(`/proc/${pid}`) && !/\) Z /.test(read(`/proc/${pid}/stat`));
  }
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function expectNothingLeft(note) {
  const { pids, out } = JSON.parse(read(note));
  await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 10_000);
  expect(existsSync(out)).toBe(false);
}

describe("an outside program", () => {
  const attempt = async (words, timeout = 60) => {
    const program = outsideProgram(words, timeout, () => {});
    return (await runVerify(program, { cases: builtInSuite().slice(0, 1) })).cases[0];
  };

  test.each([
    ["silent", /wrote no noise-waves.csv/],
    ["empty", /noise-waves.csv: is empty/],
    ["headless", /noise-waves.csv: has no header/],
    ["no-tc", /has no column tc_k/],
    ["nan", /Tb is missing or not finite in 1 /],
    ["crash", /exited with status 3; it last printed: .*<a & 'b'>/],
  ])("fails if %s", async (how, cause) => {
    expect((await attempt(command(how))).causes).toEqual([expect.stringMatching(cause)]);
  });

  test("that prints without end is stopped, and only its last words are kept", async () => {
    const { causes, attempt: flood } = await attempt(command("flood"), 1);
    expect(causes[0]).toMatch(/timed out after 1 s/);
    expect(flood.log?.length).toBeLessThanOrEqual(16_384);
  });

  test.each([
    ["hang", 4, [expect.stringMatching(/timed out/)]],
    ["orphan", 60, []],
  ])("leaves no process and no folder after %s", async (how, timeout, causes) => {
    const note = join(scratchFolder(), "note");
    expect((await attempt(command(how, note), timeout)).causes).toEqual(causes);
    await expectNothingLeft(note);
  });

  test("ends with its children when verify is interrupted, and the earlier results are back", async () => {
    const [folder, note] = [scratchFolder(), join(scratchFolder(), "note")];
    noisewave("verify", "--case", "1-2ghz-ideal", "--command", command("silent"), "--out", folder);
    const before = readdirSync(folder, { recursive: true }).sort();
    expect(before).toContain(join("failures", "1-2ghz-ideal", "truth.csv"));
    const args = [BIN, "verify", "--command", command("hang", note), "--out", folder];
    const run = spawn(process.execPath, args, { stdio: "ignore" });
    await vi.waitFor(() => JSON.parse(read(note)), 60_000);
    run.kill("SIGINT");
    expect(await once(run, "exit")).toEqual([null, "SIGINT"]);
    await expectNothingLeft(note);
    expect(readdirSync(folder, { recursive: true }).sort()).toEqual(before);
  });
});

describe("verify", () => {
  test("leaves nothing when a built-in method is interrupted", async () => {
    const out = scratchFolder();
    const run = spawn(process.execPath, [BIN, "verify", "--generate", "3", "--out", out], {
      stdio: "ignore",
    });
    await vi.waitFor(() => expect(readdirSync(out)).not.toEqual([]), 100_000);
    run.kill("SIGTERM");
    expect(await once(run, "exit")).toEqual([null, "SIGTERM"]);
    expect(readdirSync(out)).toEqual([]);
  });

  test("passes a right program, whatever its paths hold", () => {
    const cwd = scratchFolder();
    const TMPDIR = join(cwd, `it's a "$& {out}" folder`);
    mkdirSync(TMPDIR);
    copyFileSync(PROGRAM, join(cwd, "my program.mjs"));
    const words = `"${process.execPath}" 'my program.mjs' right {measurement} "{out}"`;
    const run = verifyIn(cwd, ["--command", words, "--case", "1-2ghz-ideal"], { TMPDIR });
    expect(run).toMatchObject({ status: 0, passed: 1, failed: 0 });
    expect(run.cases[0].tb.rms_percent).toBeLessThan(1e-6);
    expect(readdirSync(join(cwd, "out")).sort()).toEqual([
      ".noisewave.json",
      "junit.xml",
      "report.html",
    ]);
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  test("keeps a generated failure's files, and its replay fails in the same way", () => {
    const cwd = scratchFolder();
    const args = ["ideal", "--generate", "1", "--seed", "9", "--tolerance-tc", "20%"];
    const run = verifyIn(cwd, [...args, "--out", "it's here", "--command", command("flipped")]);
    expect(run).toMatchObject({ status: 1, passed: 0, failed: 2 });
    const failure = run.cases[1];
    expect(failure.causes[0]).toMatch(/φc is off/);
    expect(failure.tc.tolerance_percent).toBe(20);
    const kept = ["truth.csv", "noise-waves.csv", "measurement/line-1.csv"];
    const before = kept.map((file) => read(cwd, failure.folder, file));

    const replay = spawnSync(failure.replay, { cwd, shell: true, encoding: "utf8" });
    expect(replay.status).toBe(1);
    expect(JSON.parse(replay.stdout).cases).toEqual([failure]);
    expect(kept.map((file) => read(cwd, failure.folder, file))).toEqual(before);
  });

  test("leaves no truth in reach, from an earlier case or an earlier run", () => {
    const cwd = realpathSync(scratchFolder());
    mkdirSync(join(cwd, "out/failures/mine"), { recursive: true });
    writeFileSync(join(cwd, "out/failures/mine/notes.txt"), "");
    const args = ["ideal", "ideal", "--command", command("look")];
    verifyIn(cwd, args);
    const { cases } = verifyIn(cwd, args);
    expect(existsSync(join(cwd, cases[0].folder, "truth.csv"))).toBe(true);
    const seen = JSON.parse(read(cwd, cases[1].folder, "output.txt"));
    expect(seen).toMatchObject({ inOut: [], cwd });
    expect(seen.files).toContain(join("measurement", "measurement.yaml"));
    expect(seen.files).toContain(join("out", "failures", "mine", "notes.txt"));
    expect(seen.files.filter((file) => /truth|report|junit/.test(file))).toEqual([]);
  });

  test("holds a built-in method to a scenario's own tolerances, and writes any output as text", () => {
    const out = scratchFolder();
    const args = ["gain-drift", "--method", "envelope", "--set", "tolerances.tb=2 %"];
    const { status, stdout } = noisewave("verify", ...args, "--out", out);
    expect(status).toBe(1);
    expect(stdout).toMatch(/Tb is off by 7\.\d+ % rms, and 2.00 % is allowed/);
    expect(read(out, "junit.xml")).toContain('tests="1" failures="1"');
    expect(read(out, "report.html")).toContain("Verification failed");

    noisewave("verify", "--case", "1-2ghz-ideal", "--command", command("crash"), "--out", out);
    for (const file of ["junit.xml", "report.html"]) {
      expect(read(out, file)).toContain("\ufffd\ufffd[31m]]&gt; &lt;a &amp; &#39;b&#39;&gt;");
    }
  });

  test("reports a weak pass everywhere, and fails it strictly or against a better baseline", () => {
    const out = scratchFolder();
    const args = ["verify", "--method", "envelope", "--case", "4-20ghz-line-loss", "--out", out];
    const { status, stdout } = noisewave(...args);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/ weak\n.*1 pass is weak/s)]);
    expect(read(out, "junit.xml")).toContain("<system-out>weak: ");
    expect(read(out, "report.html")).toContain('<tr class="weak">');

    expect(noisewave(...args, "--strict").status).toBe(1);
    expect(read(out, "report.html")).toContain('<tr class="failed">');

    // PowerShell's > writes UTF-16.
    const baseline = join(out, "baseline.json");
    writeFileSync(
      baseline,
      `\ufeff${noisewave(...args, "--correct-loss", "--json").stdout}`,
      "utf16le",
    );
    expect(existsSync(join(out, "failures"))).toBe(false);
    expect(noisewave(...args, "--baseline", baseline)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/Tb has got worse/),
    });
    expect(noisewave(...args, "--baseline", baseline, "--seed", "2").stderr).toMatch(
      /made with --seed 1/,
    );
  });

  test("shows the warnings about a program's table", () => {
    const cwd = scratchFolder();
    const run = verifyIn(cwd, ["--command", command("no-unit"), "--case", "1-2ghz-ideal"]);
    expect(run.warnings).toEqual([expect.stringMatching(/^noise-waves.csv.*\(in 1-2ghz-ideal\)$/)]);
  });

  test.each([
    [["--baseline", "package.json"], /package.json: is not what verify --json prints/],
    [["--command", "no-such-program {measurement} {out}"], /"no-such-program": there is no such/],
    [["--case", "nothing"], /none of this run's cases: 4-20ghz-ideal/],
    [["--tolerance-tb", "5"], /which is 500 %; write 5%/],
    [["--timeout", "0"], /--timeout is "0"/],
    [["--generate", "1.5"], /--generate must be a whole number/],
    [["--set", "seed=2"], /name one/],
    [["gain-drift", "--set", "lines=null"], /nothing to measure/],
  ])("refuses %j", (args, message) => {
    const run = noisewave("verify", ...args, "--out", scratchFolder());
    expect(run).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
