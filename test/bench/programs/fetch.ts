/**
 * The least that a client of API v4 could do for the facts of a plan: log in, fetch, drop each answer unread, log out.
 * It is told the number of hosts, so no request waits for another, and its small pages keep the engine busy to the end.
 */
import { Agent, request } from "node:http";

const PAGE_SIZE = 5;
const IN_FLIGHT = 16;

const { OVIRT_URL: api = "", OVIRT_USERNAME: username = "", OVIRT_PASSWORD: password = "" } = process.env;
const agent = new Agent({ keepAlive: true });

function send(url: string, headers: Record<string, string>, form?: URLSearchParams): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    request(url, { method: form ? "POST" : "GET", agent, headers }, (answer) => {
      if (answer.statusCode !== 200) reject(new Error(`${url} gave ${answer.statusCode}.`));
      const chunks: Buffer[] = [];
      answer.on("data", (chunk) => chunks.push(chunk)).on("end", () => resolve(Buffer.concat(chunks)));
    })
      .on("error", reject)
      .end(form?.toString());
  });
}

const post = (path: string, fields: Record<string, string>): Promise<Buffer> =>
  send(
    new URL(path, api).href,
    { accept: "application/json", "content-type": "application/x-www-form-urlencoded" },
    new URLSearchParams({ scope: "ovirt-app-api", ...fields }),
  );

function page(number: number): string {
  const search = encodeURIComponent(`sortby name asc page ${number}`);
  return `/hosts?search=${search}&max=${PAGE_SIZE}&follow=tags,nics,network_attachments`;
}

async function main(hosts: number): Promise<void> {
  const login = await post("sso/oauth/token", { grant_type: "password", username, password });
  const token: string = JSON.parse(login.toString()).access_token;
  const headers = { authorization: `Bearer ${token}`, accept: "application/xml", "accept-encoding": "gzip" };
  const pages = Array.from({ length: Math.ceil(hosts / PAGE_SIZE) }, (_, index) => page(index + 1));
  const queue = [...pages, "", "/clusters?follow=networks"];
  async function work(): Promise<void> {
    for (let path = queue.shift(); path !== undefined; path = queue.shift()) await send(api + path, headers);
  }
  await Promise.all(Array.from({ length: IN_FLIGHT }, work));
  await post("services/sso-logout", { token });
  agent.destroy();
}

void main(Number(process.argv[2]));
