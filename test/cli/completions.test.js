import assert from 'node:assert/strict';
import { Project } from '../support/project.js';

/** What each shell offers at the end of a line, as words. */
const OFFERS = {
  bash: (line) => [
    'bash',
    '-c',
    `. ./script; COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _sluice; echo "\${COMPREPLY[@]}"`,
  ],
  fish: (line) => ['fish', '--no-config', '-c', `source script; complete -C '${line}' | cut -f 1`],
  // zsh completes only on a terminal. Tab completes the word, and the line is then printed and not run.
  zsh: (line) => [
    'zsh',
    '-fc',
    `zmodload zsh/zpty; zpty shell zsh -f
    zpty -w shell 'autoload compinit; compinit -uD; . ./script; sluice() { echo "<$@[-1]>" }; echo RE""ADY'
    zpty -r shell seen '*READY*'; zpty -w shell $'${line}\\t'; zpty -r shell seen '*<*>*'; echo \${\${seen##*<}%%>*}`,
  ],
};

describe('sluice completions', () => {
  for (const [shell, commandFor] of Object.entries(OFFERS)) {
    it(`completes commands, and each one's own flags, in ${shell}`, function () {
      const project = new Project();
      if (project.shell(`command -v ${shell}`).status !== 0) this.skip();
      project.write({ script: project.sluice(`completions ${shell}`).stdout });
      for (const [line, word] of [
        ['sluice repl', 'replace'],
        ['sluice replace a b --in-p', '--in-place'],
        ['sluice site docs --re', '--repo-url'],
      ]) {
        const [program, ...args] = commandFor(line);
        const { stdout, stderr } = project.run(program, args, { env: { HOME: project.folder } });
        assert.deepEqual([stdout.trim(), stderr], [word, ''], line);
      }
    });
  }

  it('names the shells that it knows', () => {
    assert.match(new Project().sluice('completions tcsh', { exit: 2 }).stderr, /bash.*zsh.*fish/);
  });
});
