// Each language's commands in brief, in the colours that the editor gives them.

import type { Kind } from "./highlight";
import type { Language } from "./protocol";

type Row = readonly [words: string, kind: Kind, english: string, korean: string];

export const REFERENCE: Record<Language, Row[]> = {
  aheui: [
    ["ㅏ ㅓ ㅗ ㅜ", "plain", "A vowel steers: right, left, up, down", "모음은 방향: 오른쪽, 왼쪽, 위, 아래"],
    ["ㅑ ㅕ ㅛ ㅠ", "plain", "The same, by two cells", "같은 방향으로 두 칸"],
    ["ㅡ ㅣ ㅢ", "plain", "Turn back if vertical, if horizontal, always", "세로일 때, 가로일 때, 언제나 반사"],
    ["ㅂ", "number", "Push the final's number of strokes", "받침의 획수를 집어넣기"],
    ["ㄷ ㅌ ㄸ", "math", "Add, subtract, multiply", "덧셈, 뺄셈, 곱셈"],
    ["ㄴ ㄹ ㅈ", "math", "Quotient, remainder, at least", "몫, 나머지, 크거나 같은지 비교"],
    ["방 밯", "io", "Read a number, a character", "수, 문자 입력"],
    ["망 맣", "io", "Write a number, a character", "수, 문자 출력"],
    ["ㅁ ㅃ ㅍ", "data", "Discard, duplicate, exchange", "뽑기, 중복, 바꿔치기"],
    ["ㅅ ㅆ", "data", "Select the final's storage, move a value there", "받침의 저장 공간을 선택, 그곳으로 이동"],
    ["ㅊ", "flow", "Pop, and turn back on zero", "값을 뽑아 0이면 반대 방향으로"],
    ["ㅎ", "flow", "End", "끝내기"],
  ],
  ahhh: [
    ["AHHH", "flow", "The start", "프로그램의 시작"],
    ["hhhH hhHh", "data", "Move right, left", "오른쪽, 왼쪽으로 이동"],
    ["HhhH HhHh", "math", "Add 1 to the cell, subtract 1", "칸에 1 더하기, 빼기"],
    ["HHhh HHhH HHHh", "math", "Clear, double, square the cell", "칸을 0으로, 두 배로, 제곱으로"],
    [
      "hHhh hHhH",
      "data",
      "Fill register 1, 2 from the cell, or empty it there",
      "레지스터 1, 2가 비었으면 칸을 복사하고, 아니면 칸으로 옮기기",
    ],
    ["hHHh hHHH", "data", "Add the cell to register 1, 2", "레지스터 1, 2에 칸을 더하기"],
    ["hhHH HhHH", "io", "Write, read a number", "수 출력, 입력"],
    ["Hhhh", "io", "Write a byte, or read one if the cell is zero", "바이트 출력 (칸이 0이면 입력)"],
    ["hhh!", "io", "Write a line feed", "줄 바꿈 출력"],
    ["HHHH … hhhh", "flow", "Repeat while the cell is not zero", "칸이 0이 아닌 동안 반복"],
  ],
  hugo: [
    [
      "0 …",
      "flow",
      "A statement is postfix, and starts with its label. Its value is the next label; 0 runs first.",
      "문장은 레이블로 시작하는 후위 표기식이고, 그 값이 다음 레이블입니다. 0부터 실행합니다.",
    ],
    ["42", "number", "Push a number", "수를 집어넣기"],
    ["+ - =", "math", "Add, subtract, compare", "덧셈, 뺄셈, 같은지 비교"],
    ["&", "data", "Load from an address", "주소에서 읽기"],
    ["$", "data", "Store: the value, then the address", "저장하기: 값, 주소 순서"],
    [", .", "io", "Read, write a byte", "바이트 입력, 출력"],
  ],
  auld: [
    [
      "Happy …",
      "data",
      "Make a ring of n cells, where n is the length of the line's rest",
      "n칸짜리 고리 만들기 (n은 줄의 나머지 길이)",
    ],
    ["And …, We'll …", "math", "Add, subtract n", "n 더하기, 빼기"],
    ["Frae …", "data", "Move n right", "오른쪽으로 n칸"],
    ["Sin, For auld lang syne …", "io", "Write the cell, and move n right, left", "칸을 출력하고 오른쪽, 왼쪽으로 n칸"],
    ["We …", "flow", "If the cell is below n, go behind the next But", "칸이 n보다 작으면 다음 But 뒤로"],
    ["But …", "flow", "If the cell is below n, go to the last We", "칸이 n보다 작으면 이전 We로"],
    [
      "Should auld acquaintance be forgot",
      "flow",
      "Repeat the next line while the cell is not zero",
      "칸이 0이 아닌 동안 다음 줄을 반복",
    ],
    ["Kevlin", "io", "Show the ring after each line", "줄마다 고리를 보여 주기"],
    [
      ", . ! ;",
      "number",
      "At a line's end: add 1, subtract 1, move right, left",
      "줄 끝에서: 1 더하기, 1 빼기, 오른쪽, 왼쪽으로",
    ],
    ["?", "number", "Subtract the length of a line of input, and move right", "입력 한 줄의 길이를 빼고 오른쪽으로"],
  ],
  hsamsniarb: [
    [
      "+ - s",
      "math",
      "Add 1, subtract 1, square. Outside 0 to 255 it becomes 0.",
      "1 더하기, 1 빼기, 제곱. 0~255를 벗어나면 0이 됩니다.",
    ],
    ["w", "io", "Write the number", "수 출력"],
  ],
};
