/** The Spark worker as one file that needs nothing but Node, and the driver beside it. */
export default {
  entry: { "spark-worker": "src/runtime/spark/worker.ts" },
  platform: "node",
  target: "node20",
  // Executors have no package.json to say that a .js file is a module.
  fixedExtension: true,
  clean: false,
  dts: false,
  deps: {
    alwaysBundle: [/^(?!node:|@huggingface|onnxruntime)/],
    neverBundle: [/^(@huggingface|onnxruntime)/],
    onlyBundle: false,
  },
  outputOptions: { codeSplitting: false },
  copy: [{ from: "src/runtime/spark/driver/*.py", to: "dist/spark-driver" }],
  checks: { pluginTimings: false },
};
