// Put at the top of a copy of a report: uses the page as a reader would, and leaves what it saw in the page.
const seen = { errors: [], pictures: [], readouts: [] };
addEventListener("error", (event) => seen.errors.push(event.message ?? "a resource did not load"), true);

function pictureOf(canvas) {
  const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  return pixels.reduce((hash, value) => (hash * 31 + value) | 0, 0);
}

addEventListener("load", async () => {
  const slider = document.getElementById("time");
  const look = () => {
    seen.pictures.push([...document.querySelectorAll("#views canvas")].map(pictureOf));
    seen.readouts.push(document.getElementById("readout").textContent);
  };
  if (slider) {
    for (const value of [slider.max, 0]) {
      slider.value = value;
      slider.dispatchEvent(new Event("input"));
      look();
    }
    document.getElementById("play").click();
    await new Promise((resume) => setTimeout(resume, 900));
    look();
    document.getElementById("play").click();
  }
  seen.images = [...document.images].map((image) => image.naturalWidth);
  seen.heading = document.querySelector("h1").textContent;
  seen.text = document.body.innerText;
  seen.requests = performance.getEntriesByType("resource").map((entry) => entry.name);
  document.body.textContent = `SEEN ${encodeURIComponent(JSON.stringify(seen))} `;
});
