/** An esbuild plugin that leaves out the parts of dependencies that hostform never runs. */
export const withoutUnusedParts = {
  name: "without-unused-parts",
  setup(build) {
    // ink connects to React's developer tools when DEV is set in the environment.
    build.onLoad({ filter: /[\\/]ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: "" }));
  },
};
