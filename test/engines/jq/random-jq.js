import fc from 'fast-check';

export const oneOf = (words) => fc.constantFrom(...words.trim().split(/\s+/));
const oneLineOf = (lines) => fc.constantFrom(...lines.trim().split(/\s*(?:\n| ¦ )\s*/));
const list = (item, maxLength, separator = ', ') => fc.array(item, { maxLength }).map((items) => items.join(separator));
/** Fills a template with random parts. */
export const text = (pieces, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: pieces }, ...values));

export const number = fc.oneof(
  oneOf('0 1 2 3 -1 10 0.1 0.2 2.5 -2.5'),
  oneOf('-0 -0.0 0.0 1.0 1.50 1e0 1E+2 100e-2 0e5 1e1000 2e1000 1e-400 0.000001 0.0000001 0.0000000 1e999999999999'),
  oneOf('9007199254740992 9007199254740993 100000000000000000001 0.30000000000000004 0.3 999999999999999'),
  fc.stringMatching(/^-?(0|[1-9]\d{0,19})(\.0{0,8}\d{1,9})?([eE][+-]?\d{1,2})?$/),
);
const string = fc.oneof(
  oneOf(String.raw`"" "a" "b" "ab" "1" "é" "😀" "\ud83d\ude00" "\uffff" "\u0061" "\/\b\f\n\t\"\\" "\u0000\u001f"`),
  fc.constantFrom('"\x7f"', '" a "', '"\u2028"', '"\uFEFFa"', '"\x85a\xa0"', '"a,B a😀aa"', `"<it's&(*)~>"`),
  oneOf('"1.50" "-01" "1e3" "nan" "[NaN]" "0x1" "1a" "[1.0,{}]" "YQ==" "w6k" "/w==" "2015-03-05T23:51:47Z"'),
);
const key = fc.oneof(oneOf('"a" "b" "c"'), oneOf('"a" "2" "1" "__proto__" "length" "key" "value" "name"'), string);
const scalar = fc.oneof(number, oneOf('0 1 2'), string, string, oneOf('null true false'));

export const { record } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, scalar, scalar, tie('array'), tie('object')),
  array: text`[${fc.oneof(list(tie('value'), 4), list(tie('object'), 3))}]`,
  object: text`{${list(text`${key}: ${tie('value')}`, 5)}}`,
  record: fc.oneof(
    tie('object'),
    tie('object'),
    tie('array'),
    tie('array'),
    scalar,
    oneOf(String.raw`"\ud800" ["\udc00"] {} []`),
  ),
}));

export const VARIABLES = [
  ['s', '"a"'],
  ['n', '1.0'],
  ['x', '{"a":[1,"b"]}'],
  ['y', '["a",0]'],
];

const step = oneOf(`
  . .a .b .c .a? .b? .__proto__? ."1"? .["é"]? .[0]? .[-1]? .[1] .[3] .[]? .[]? .[] .a?.b? .[]?.a? .a[]? .a.b .a[1] .a.[0]
  .. .[$s] .[$n]? .[null]? first last`);
const literal = oneOf('null true false $s $n $x $y 0 1 2 -1 1.0 2.50 -0.10 1e2 9007199254740993 "a" "" "😀" [] {}');
const slice = oneOf('.[1:] .[:-1] .[1:3]? .[-2:9] .[2:1] .[null:$n] .[0.5:]');
const operator = oneOf('| | | , , // and or == != < <= > >= + + - * / %');
const assignment = oneOf('= = |= |= += += -= *= /= %= //=');
const pattern = oneLineOf('$x ¦ $x ¦ $y ¦ [$x, $y] ¦ {a: $x} ¦ {$x, "b": [$y]} ¦ {$x: {a: $y}}');

/** Calls of the given builtins, with random arguments. */
const callsOf = (signatures, argument) =>
  fc.tuple(fc.constantFrom(...signatures), argument, argument, argument).map(([signature, ...args]) => {
    const [name, arity] = signature.split('/');
    return arity === '0' ? name : `${name}(${args.slice(0, arity).join('; ')})`;
  });

/** These could run for ever, or fill the memory, with random arguments. */
const ENDLESS = /^(?:recurse\/[12]|range|setpath)/;
const bounded = oneLineOf(`
  recurse(.[]?) ¦ recurse(.[]?; . != 1) ¦ recurse(.[]? as $x | $x, [$x][1:][]) ¦ range(3) ¦ range($n; 2.5) ¦ range(-1; 1)
  setpath($y; 1) ¦ setpath([-1]; .) ¦ setpath([2, "a"]; $x) ¦ delpaths([paths]) ¦ delpaths([[0], [2, "a"], [1]])`);

export function filtersWith(signatures) {
  const finite = signatures.filter((signature) => !ENDLESS.test(signature));
  const word = callsOf(
    finite.filter((signature) => signature.endsWith('/0')),
    literal,
  );
  const leaf = fc.oneof(step, step, step, literal, literal, word, slice);
  return fc.letrec((tie) => {
    const [inner, path, edit] = [tie('filter'), tie('path'), tie('edit')];
    const member = fc.oneof(
      oneOf('a b "1" __proto__ if $x'),
      text`${oneOf(String.raw`a b "2" "1" "é" end $s "\(.a?)"`)}: ${inner}`,
      text`(${inner}): ${leaf}`,
    );
    const operand = fc.oneof(literal, oneOf('. .a .b [.] [.a] {a:.} [$x] {b:$x} .+[1] .+{c:.} empty (1,2)'), inner);
    return {
      call: fc.oneof(
        { arbitrary: callsOf(finite, fc.oneof(step, literal, leaf)), weight: 20 },
        { arbitrary: bounded, weight: 1 },
      ),
      path: fc.oneof(
        { maxDepth: 2 },
        step,
        step,
        text`(${path} ${oneOf('| , , //')} ${path})`,
        text`${oneOf('select first getpath')}(${leaf})`,
        text`(${path})?`,
        text`if ${leaf} then ${path} else ${path} end`,
        text`(${leaf} as $x | ${path})`,
      ),
      edit: fc.oneof(
        { maxDepth: 2 },
        text`${path} ${assignment} ${operand}`,
        text`${oneOf('. .a .b .a.b .a[1]')} ${oneOf('= |= +=')} ${operand}`,
        text`del(${path})`,
        text`. + ${operand}`,
        text`${edit} | ${edit}`,
        text`${path} |= (${edit})`,
        text`${step} as $y | ${edit} | .c = $y`,
      ),
      filter: fc.oneof(
        { maxDepth: 3 },
        leaf,
        tie('call'),
        text`${inner} ${operator} ${inner}`,
        text`(${inner}) ${operator} ${inner}`,
        text`.[]? | ${inner}`,
        text`[${inner}]`,
        text`{${list(member, 3)}}`,
        callsOf(
          finite.filter((signature) => !signature.endsWith('/0')),
          inner,
        ),
        text`if ${inner} then ${inner} ${fc.oneof(oneOf('end'), text`elif ${leaf} then 1 else ${inner} end`)}`,
        fc.oneof(text`(${inner})?`, text`try ${inner}`, text`try (${inner}) catch ${leaf}`, text`-${inner}`),
        fc.oneof(text`(${inner})[${leaf}]?`, text`${oneOf('@json @text @sh @html')} "<\\(${inner})\\(${leaf})"`),
        text`${inner} as ${pattern} | ${inner}`,
        text`${oneOf('reduce foreach')} ${leaf} as ${pattern} (${leaf}; ${inner}${fc.oneof(fc.constant(''), text`; ${leaf}`)})`,
        text`def f(g; $x): ${inner} | g; f(${leaf}; ${leaf}), f(f($x; 1); 2)`,
        fc.oneof(text`${leaf} ${assignment} ${leaf}`, text`${oneOf('path del pick')}(${path})`),
      ),
    };
  });
}

export const { regex } = fc.letrec((tie) => {
  const atom = fc.oneof(
    { maxDepth: 2 },
    oneOf(String.raw`a a b A é 😀 . . \d \w \s \W \S \. \n - [ab] [^a] [a-c\d] [\w.-] [^\s] [A-z] []a] [[:alpha:]] \h`),
    oneOf(String.raw`a b ^ $ \b \A \z ß k {`),
    text`(${fc.constantFrom('', '', '?:', '?<n>', '?<m>', '?=')}${tie('regex')})`,
  );
  const quantifier = fc.oneof(
    fc.constant(''),
    fc.constant(''),
    oneOf('* + + ? *? +? ?? {2} {1,2} {1,} {0,1}? {0} {,2} ++'),
  );
  const sequence = list(text`${atom}${quantifier}`, 3, '');
  return { regex: fc.oneof(sequence, sequence, text`${sequence}|${sequence}`) };
});

export const subject = list(fc.constantFrom(...'aaaabbbAAB11 \n\r._-éÉ😀ßſ\u212a٣²\u2028'), 7, '');
