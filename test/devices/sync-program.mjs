// A sync program such as Dropbox or Syncthing. Each device has its own copy of the folder, and each
// version of a file travels to each other copy on its own, so that it may come late or after a newer one.

export class SyncProgram {
  /** The newest text of each file, which is undefined if it was deleted. */
  newest = new Map();
  /** For each copy of the folder, the files as we last left them, and the versions on their way to it. */
  copies = new Map();

  add(folder) {
    this.copies.set(folder, { known: new Map(), coming: [...this.newest] });
  }

  /** Sends off what was written to this copy since the last call, and gives those texts. */
  collect(folder) {
    const { known } = this.copies.get(folder);
    const written = [...folder.files].filter(([name, text]) => known.get(name) !== text);
    // A file that was changed elsewhere meanwhile outlives its deletion.
    const isDeleted = ([name, text]) => text && !folder.files.has(name) && text === this.newest.get(name);
    for (const [name] of [...known].filter(isDeleted)) this.#send(folder, name, undefined);
    for (const [name, text] of written) this.#send(folder, name, text);
    return written.map(([, text]) => text);
  }

  #send(folder, name, text) {
    this.copies.get(folder).known.set(name, text);
    this.newest.set(name, text);
    for (const [other, copy] of this.copies) {
      if (other === folder) copy.coming = copy.coming.filter(([coming]) => coming !== name);
      else copy.coming.push([name, text]);
    }
  }

  /** Delivers any one version that is on its way, and gives its name. An old one is later put right. */
  deliverOne(folder, random) {
    const { coming } = this.copies.get(folder);
    if (coming.length === 0) return undefined;
    const [[name, text]] = coming.splice(Math.floor(random() * coming.length), 1);
    this.#put(folder, name, text);
    if (text !== this.newest.get(name)) coming.push([name, this.newest.get(name)]);
    return name;
  }

  /** Brings this copy level with the newest files, and gives whether any was on its way. */
  deliverAll(folder) {
    const coming = this.copies.get(folder).coming.splice(0);
    for (const [name] of coming) this.#put(folder, name, this.newest.get(name));
    return coming.length > 0;
  }

  #put(folder, name, text) {
    if (text === undefined) folder.files.delete(name);
    else folder.files.set(name, text);
    this.copies.get(folder).known.set(name, text);
  }
}
