// Loads the page, or says that the browser is too old for it. So it has nothing that an old one cannot parse.
if ("groupBy" in Map && "any" in AbortSignal && "ariaLabel" in Element.prototype) {
  var script = document.createElement("script");
  script.type = "module";
  script.src = "page/main.js";
  document.head.appendChild(script);
} else {
  var message = document.createElement("main");
  message.setAttribute("role", "alert");
  message.textContent =
    "This browser is too old for Taktline. It needs Chrome or Edge 117, Firefox 124 or Safari 17.4, or a later one.";
  document.body.appendChild(message);
}
