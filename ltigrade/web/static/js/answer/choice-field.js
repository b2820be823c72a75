// A field answered by choosing a word. It offers the form what a typed field does.

export class ChoiceField {
  constructor(root) {
    Object.assign(this, { root, name: root.dataset.field, gap: null });
    this.firstInput = root.querySelector("input");
  }

  get state() {
    return { text: this.root.querySelector(":checked")?.value ?? "" };
  }

  restore({ text = this.state.text }) {
    for (const radio of this.root.querySelectorAll("input")) radio.checked = radio.value === text;
  }

  markWrong() {}
}
