// Requests to the console's server.
import { byId } from "trundle/dom.js";

const token = new URLSearchParams(location.search).get("token");

export async function call(method, path, body, timeout = 10000) {
  const response = await fetch(path, {
    method,
    headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(timeout),
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

export function notify(text) {
  byId("notice").textContent = text;
  byId("notice").hidden = !text;
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
