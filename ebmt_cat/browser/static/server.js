// Requests. Every address is relative to the page's own, which holds the token.

const STOPPED = "ebmt-cat does not answer. If it has been stopped, run “ebmt-cat open” again.";

export async function ask(method, path, body, settings = {}) {
  const isJson = body !== undefined && !(body instanceof ArrayBuffer);
  let response;
  try {
    response = await fetch(path, {
      method,
      body: isJson ? JSON.stringify(body) : body,
      headers: isJson ? { "Content-Type": "application/json" } : {},
      referrerPolicy: "same-origin", // with none at all, some browsers send no true Origin either
      ...settings,
    });
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error(STOPPED);
  }
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error.message);
  return reply;
}

export const fileAddress = (task, name) => `tasks/${task.id}/files/${encodeURIComponent(name)}`;

// Send the files in pieces, and then start the task that takes them.
export async function startWithFiles(order, files, pieceBytes, signal, onProgress) {
  const { id } = await ask("POST", "uploads", { files: files.map(({ name, size }) => ({ name, size })) });
  const discard = () => ask("DELETE", `uploads/${id}`, undefined, { keepalive: true });
  addEventListener("pagehide", discard);
  try {
    let sent = 0;
    for (const [number, file] of files.entries()) {
      for (let offset = 0; offset === 0 || offset < file.size; offset += pieceBytes) {
        const piece = await read(file, offset, pieceBytes);
        await ask("PUT", `uploads/${id}/${number}/${offset}`, piece, { signal });
        onProgress((sent += piece.byteLength));
      }
    }
    signal.throwIfAborted();
    return await ask("POST", "tasks", { ...order, upload: id });
  } catch (error) {
    await discard();
    throw error;
  } finally {
    removeEventListener("pagehide", discard);
  }
}

async function read(file, offset, size) {
  try {
    return await file.slice(offset, offset + size).arrayBuffer();
  } catch {
    throw new Error(`${file.name} is a folder, or has changed since you chose it. Choose the file again.`);
  }
}
