// Says so when the browser cannot play a recording or show an image, and offers the download.
"use strict";

for (const figure of document.querySelectorAll("#previews figure")) {
  const preview = figure.firstElementChild;
  const notice = figure.querySelector(".notice");
  const fail = () => {
    const hadFocus = document.activeElement === preview;
    notice.hidden = false;
    preview.hidden = true;
    if (hadFocus) notice.querySelector("a").focus();
  };
  // A browser that lacks a video's codec may play its sound alone, and report no error.
  const checkPicture = () => {
    if (preview.matches(".video") && !preview.videoWidth) notice.hidden = false;
  };
  preview.addEventListener("error", fail);
  preview.addEventListener("loadedmetadata", checkPicture);
  // Either may have happened before this script ran.
  if (preview.error) fail();
  else if (preview.complete) preview.decode().catch(fail);
  else if (preview.readyState) checkPicture();
}
