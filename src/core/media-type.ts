/** What the source of some bytes has said about them, as a server does in `Content-Type`. */
export interface MediaType {
  /** Such as `text/csv`. */
  type?: string;
  charset?: string;
}

// On the contents and not on the file, so that it is gone once another package's plugin has replaced them.
const MEDIA_TYPE = Symbol.for('gulp-sluice.media-type');

export const mediaTypeOf = (contents: object): MediaType | undefined =>
  Reflect.get(contents, MEDIA_TYPE) as MediaType | undefined;

export function setMediaType(contents: object, mediaType: MediaType | undefined): void {
  if (mediaType) Reflect.defineProperty(contents, MEDIA_TYPE, { value: mediaType, configurable: true });
}
