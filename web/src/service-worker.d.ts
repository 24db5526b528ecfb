export interface ServeOptions {
  /**
   * The URL of the calling script, which a page then registers as its service worker. Leave it out
   * in a service worker of your own.
   */
  worker?: string;
  /** Only pictures whose URLs start so have twins. The default is the service worker's folder. */
  under?: string;
}

/**
 * Answers a request for photo.jpg, or for photo.hwebp, with the picture in photo.hwebp. If that
 * fails in any way, the request goes to the server.
 */
export function servePictures(options?: ServeOptions): void;
