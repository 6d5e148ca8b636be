// JavaScript's RegExp. `driven` in real.py has the protocol.
"use strict";

const hasSets = "unicodeSets" in RegExp.prototype;

function attempt(regex, word) {
  regex.lastIndex = 0;
  try {
    return regex.test(word) ? "1" : "0";
  } catch {
    return "?";
  }
}

function answer(line) {
  const [flags, pattern, ...words] = line.split(",").slice(0, -1).map((hex) => Buffer.from(hex, "hex").toString());
  // With the flag `v`, Node 20 repeats a negated class wrongly: `[^]{4}` and `(?:b[^a]){2}` miss "bcbc".
  if (flags.includes("v") && (!hasSets || /\[\^\]|\[\^.*\)[*+?{]/s.test(pattern))) return "?";
  let search;
  try {
    search = new RegExp(pattern, flags);
  } catch (error) {
    return "!" + error.message.split(": ").pop();
  }
  // Unlike `^` and `$`, these ends do not depend on the flag `m`.
  const whole = new RegExp(`(?:${pattern})(?![\\s\\S])`, flags + "y");
  return "=" + words.map((word) => attempt(whole, word) + attempt(search, word)).join("");
}

console.log("ready");
require("readline").createInterface({ input: process.stdin }).on("line", (line) => console.log(answer(line)));
