// From here, the package's name finds the installed tarball.
export * from "hybridwebp";
export * from "hybridwebp/encode.js";
