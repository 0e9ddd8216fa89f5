/** The least that a client could do: log in, fetch the recorded URLs, drop each answer unread, and log out. */
import { readFileSync } from "node:fs";
import { Agent, type IncomingMessage, request } from "node:http";
import type { RecordedRequest } from "./simulator.js";

export interface FloorJob {
  readonly origin: string;
  readonly concurrency: number;
  readonly requests: readonly RecordedRequest[];
}

const { origin, concurrency, requests }: FloorJob = JSON.parse(readFileSync(process.argv[2] ?? "", "utf8"));
const agent = new Agent({ keepAlive: true });
const session: { token?: string; headers?: Record<string, string> } = {};

function send(
  { method, url, headers, body }: RecordedRequest,
  read?: (text: string) => void,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    request(origin + url, { method, agent, headers: { ...headers, ...session.headers } }, (answer) => {
      if (read) answer.setEncoding("utf8").on("data", read);
      answer.resume().on("end", () => resolve(answer));
    })
      .on("error", reject)
      .end(session.token ? body.replace(/\btoken=[^&]*/, `token=${session.token}`) : body);
  });
}

async function logIn(login: RecordedRequest): Promise<void> {
  let text = "";
  const plain = { ...login, headers: { ...login.headers, "accept-encoding": "identity" } };
  const { headers } = await send(plain, (part) => {
    text += part;
  });
  const cookie = /JSESSIONID=[^;]+/.exec(String(headers["set-cookie"]))?.[0];
  session.token = /"access_token": ?"([^"]+)"/.exec(text)?.[1];
  if (session.token) session.headers = { authorization: `Bearer ${session.token}` };
  else if (cookie) session.headers = { cookie };
}

async function fetchAll(queue: RecordedRequest[]): Promise<void> {
  for (let next = queue.shift(); next; next = queue.shift()) {
    const { statusCode } = await send(next);
    if (statusCode !== next.status) throw new Error(`${next.url} gave ${statusCode}, not ${next.status}.`);
  }
}

async function main(): Promise<void> {
  const queue = [...requests];
  const logout = queue.splice(-1);
  while (!session.headers) {
    const login = queue.shift();
    if (!login) throw new Error("No recorded request logs in.");
    await logIn(login);
  }
  await Promise.all(Array.from({ length: concurrency }, () => fetchAll(queue)));
  await fetchAll(logout);
  agent.destroy();
}

void main();
