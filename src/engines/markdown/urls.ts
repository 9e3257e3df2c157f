/** A path with no scheme, host or leading slash, up to the markdown extension that ends it. `&#` is an entity. */
const MARKDOWN_PATH = /^(?![a-z][a-z\d+.-]*:|\/)([^?#]*(?:(?<=&)#[^?#]*)*[^?#/])\.(?:md|markdown)(?=[?#]|$)/i;
const HAS_EXTENSION = /\.m[da]/i;

/** Where a link points once the markdown files have become pages. Takes and returns an attribute's value. */
export function pageUrl(url: string): string {
  return HAS_EXTENSION.test(url) ? url.replace(MARKDOWN_PATH, '$1.html') : url;
}

const HAS_SCHEME = /^[^/?#:]*:/;
const HARMLESS_SCHEME = /^(?:https?|ftps?|mailto|tel|sms|ircs?|xmpp):/i;
const RASTER_IMAGE = /^data:image\/(?:png|gif|jpeg|webp|avif)[;,]/i;

/** Lists what is allowed, so that no spelling of a script URL has to be foreseen. */
export function isHarmless(url: string, isImage: boolean): boolean {
  return !HAS_SCHEME.test(url) || HARMLESS_SCHEME.test(url) || (isImage && RASTER_IMAGE.test(url));
}
