// Door: the camera. Its picture comes in here, without sound, and goes to one video element. Nothing leaves.

/** False where the browser offers no camera at all, as on a page that was served without HTTPS. */
export const canUseCamera = (): boolean => navigator.mediaDevices?.getUserMedia !== undefined;

/** Shows the camera in `video` until `stop` is signalled. Rejects with the browser's error if that is refused. */
export async function showCamera(
  video: HTMLVideoElement,
  stop: AbortSignal,
  onLost: () => void,
): Promise<void> {
  const stream = await navigator.mediaDevices.getUserMedia({
    video: { facingMode: "environment", width: { ideal: 1280 } },
  });
  function release(): void {
    for (const track of stream.getTracks()) track.stop();
    if (video.srcObject === stream) video.srcObject = null;
  }
  // The user may have given up while the browser was asking.
  if (stop.aborted) return release();
  stop.addEventListener("abort", release);
  for (const track of stream.getTracks()) track.addEventListener("ended", onLost);
  video.srcObject = stream;
}
