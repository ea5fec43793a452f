/** A page's line to the editor, which also keeps its state over a reload. */
export interface Host<Message, State> {
  postMessage(message: Message): void;
  getState(): State | undefined;
  setState(state: State): void;
}

declare function acquireVsCodeApi<Message, State>(): Host<Message, State>;

/** The editor allows one call for each page. */
export const connect = <Message, State>(): Host<Message, State> => acquireVsCodeApi();
