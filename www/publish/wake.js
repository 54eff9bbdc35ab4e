// The one script that a published site names. Browsers run no modules from a disk, and there its still copy stays.

if (location.protocol.startsWith("http")) {
  document.querySelector(".masthead")?.removeAttribute("hidden");
  import("../main.js");
}
