// Gets the texts of QR codes from a file or from the camera. The pixels live only as long as one search.
import { Problem } from "../../base/problem.ts";
import { showCamera } from "../../doors/camera.ts";
import { pixelsOf } from "../../doors/pictures.ts";
import { checkFileSize, sizeToScan, statedSize } from "../../qr/picture-size.ts";
import { scan } from "../../qr/scan.ts";

/** A JPEG's size may stand behind a preview and other notes. */
const HEADER_BYTES = 1_000_000;

/** The rest between two searches of the camera's picture. */
const REST_MS = 100;

/** The texts of the codes in a picture file. Throws a Problem that says why if there is none. */
export async function textsInFile(file: Blob): Promise<string[]> {
  checkFileSize(file.size);
  const stated = statedSize(await file.slice(0, HEADER_BYTES).arrayBuffer());
  if (stated) sizeToScan(stated);
  const picture = await pixelsOf(file, sizeToScan);
  if (!picture)
    throw new Problem(
      "foreign",
      "This browser cannot open that file as a picture. Use a PNG or a JPEG, or take a screenshot of the QR code.",
    );
  const texts = await scan(picture);
  if (texts.length > 0) return texts;
  throw new Problem(
    "foreign",
    "No QR code was found in this picture. Try one in which the whole code is sharp and larger.",
  );
}

function cameraProblem(error: unknown): Problem {
  const causes: Record<string, string> = {
    NotAllowedError: "The camera is not allowed for this page. Allow it in the browser's settings",
    NotFoundError: "No camera was found. Connect one",
  };
  const cause = causes[(error as Error).name] ?? "The camera does not work. Close other apps that use it";
  return new Problem("permission", `${cause}, or choose a picture instead.`);
}

/** Shows the camera, and gives `take` what each frame holds until `stop` is signalled. Throws if the camera fails. */
export async function watchCamera(
  video: HTMLVideoElement,
  stop: AbortSignal,
  take: (texts: string[]) => void,
): Promise<void> {
  let isLost = false;
  await showCamera(video, stop, () => {
    isLost = true;
  }).catch((error) => {
    throw cameraProblem(error);
  });
  while (!stop.aborted) {
    if (isLost) throw new Problem("permission", "The camera stopped. Start it again, or choose a picture.");
    // There is no picture until the first frame has come.
    const picture = await pixelsOf(video, sizeToScan);
    const texts = picture ? await scan(picture) : [];
    if (texts.length > 0 && !stop.aborted) take(texts);
    await new Promise((resolve) => setTimeout(resolve, REST_MS));
  }
}
