// The repository's examples.

import alphabetAuld from "../../examples/alphabet.auld";
import catHugo from "../../examples/cat.hugo";
import collatzAheui from "../../examples/collatz.aheui";
import factorialAheui from "../../examples/factorial.aheui";
import fibInfAhhh from "../../examples/fib_inf.ahhh";
import helloAheui from "../../examples/hello.aheui";
import helloAhhh from "../../examples/hello.ahhh";
import helloAuld from "../../examples/hello.auld";
import helloHugo from "../../examples/hello.hugo";
import primesHugo from "../../examples/primes.hugo";
import squaresHsam from "../../examples/squares.hsam";
import type { Program } from "./protocol";

export const EXAMPLES = {
  "hello.aheui": { language: "aheui", source: helloAheui, input: "" },
  "collatz.aheui": { language: "aheui", source: collatzAheui, input: "" },
  "factorial.aheui": { language: "aheui", source: factorialAheui, input: "100\n" },
  "hello.ahhh": { language: "ahhh", source: helloAhhh, input: "" },
  "fib_inf.ahhh": { language: "ahhh", source: fibInfAhhh, input: "" },
  "hello.hugo": { language: "hugo", source: helloHugo, input: "" },
  "cat.hugo": { language: "hugo", source: catHugo, input: "안녕, world\n" },
  "primes.hugo": { language: "hugo", source: primesHugo, input: "" },
  "hello.auld": { language: "auld", source: helloAuld, input: "" },
  "alphabet.auld": { language: "auld", source: alphabetAuld, input: "" },
  "squares.hsam": { language: "hsamsniarb", source: squaresHsam, input: "" },
} satisfies Record<string, Program>;
