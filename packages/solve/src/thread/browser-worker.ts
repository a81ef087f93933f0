import { serve } from "../worker/serve.js";

const receive = serve((message) => self.postMessage(message));
self.onmessage = (event) => receive(event.data);
