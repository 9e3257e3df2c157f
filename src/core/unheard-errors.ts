import type { Readable, Transform } from 'node:stream';

/**
 * `gulp.src` pipes through streamx, which listens for the errors of the next stream and raises them as its own;
 * but once it has ended it drops them, and the task hangs. Such an error is sent down the pipe instead.
 */
export function rescueUnheardErrors(stream: Transform): void {
  const destinations: { destroy?(error: Error): unknown }[] = [];
  const pipe = stream.pipe.bind(stream);
  stream.pipe = (destination, options) => {
    destinations.push(destination as object);
    keepErrorsOf(destination);
    return pipe(destination, options);
  };

  stream.on('pipe', (source: Readable) => {
    if (!('_duplexState' in source)) return;
    source.once('end', () => stream.on('error', rescue));
  });

  function rescue(error: Error): void {
    // Those two are streamx's listener and this one.
    if (stream.listenerCount('error') > 2) return;
    if (destinations.length === 0 || !destinations.every((next) => 'destroy' in next)) throw error;
    for (const next of destinations) next.destroy!(error);
  }
}

/** Node's `pipe` swallows an unheard error of an old stream, such as gulp 4's `dest`, and leaves "premature close". */
function keepErrorsOf(destination: NodeJS.WritableStream): void {
  if ('errored' in destination || '_duplexState' in destination) return;
  destination.prependOnceListener('error', (error: Error) => {
    if (destination.listenerCount('error') === 0) destination.emit('error', error);
  });
}
