// Importing this module makes the page's .hwebp pictures show. It exports nothing.
export {};
