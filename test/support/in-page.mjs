/** Runs in the page: helpers that work the page with no round trip to the test, for speed and for timing. */
export function inPageHelpers() {
  const byId = (id) => document.getElementById(id);
  const when = (check) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => check() && resolve(observer.disconnect()));
      observer.observe(document, { subtree: true, childList: true, attributes: true });
      if (check()) resolve(observer.disconnect());
    });
  function type(id, value) {
    byId(id).value = value;
    byId(id).dispatchEvent(new Event("input", { bubbles: true }));
  }
  async function saveEditor() {
    byId("save-entry").click();
    await when(() => byId("editor").hidden && !byId("editor").ariaBusy);
  }
  window.work = {
    byId,
    when,
    type,
    saveEditor,
    async add(title) {
      byId("new-entry").click();
      await when(() => !byId("editor").hidden);
      type("entry-title", title);
      await saveEditor();
    },
    async importFile(content) {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], "export"));
      byId("import-file").files = transfer.files;
      byId("import-file").dispatchEvent(new Event("change"));
      await when(() => !byId("import-confirm").hidden && !byId("import-confirm").disabled);
      byId("import-confirm").click();
      await when(() => !byId("import-dialog").open);
    },
    count(query) {
      type("search", query);
      return Number.parseInt(byId("list-status").textContent.replaceAll(",", ""), 10) || 0;
    },
  };
}
