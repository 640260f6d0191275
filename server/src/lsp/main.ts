import { createConnection } from "vscode-languageserver/node";
import { findingOf } from "../host/faults";
import { serve } from "./server";

const connection = process.argv.includes("--node-ipc")
  ? createConnection()
  : createConnection(process.stdin, process.stdout);

// A fault that one document's text brings out must not end the service for the others.
process.on("uncaughtException", (error) => connection.console.error(findingOf(error).message));
serve(connection);
