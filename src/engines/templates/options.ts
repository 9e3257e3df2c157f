import { aBoolean, anObject, checkOptions, checkValue, someText } from '../../core/options.js';
import { type CommonOptions, commonRules } from '../../core/text/text-file.js';

export interface TemplateOptions extends CommonOptions {
  /** Whether values are HTML-escaped unless they end in `| raw`. Default: true. */
  escape?: boolean;
  /** The folder that includes are found in, and cannot leave. Default: the file's base, or else the working folder. */
  root?: string;
}

export function checkArguments(data: object, options: TemplateOptions): void {
  checkValue('data', data, anObject);
  checkOptions(options, { ...commonRules, escape: aBoolean, root: someText });
}
