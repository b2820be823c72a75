// A field answered by choosing a word, or options by their letters. It offers the form what a typed field does.

export class ChoiceField {
  constructor(root) {
    Object.assign(this, { root, name: root.dataset.field, gap: null });
    this.firstInput = root.querySelector("input");
  }

  get state() {
    return { text: [...this.root.querySelectorAll(":checked")].map((box) => box.value).join(", ") };
  }

  restore({ text = this.state.text }) {
    const chosen = [text, ...text.split(", ")];
    for (const box of this.root.querySelectorAll("input")) box.checked = chosen.includes(box.value);
  }

  markWrong() {}
}
