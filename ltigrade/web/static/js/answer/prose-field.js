// A field answered in the student's own words, which a person marks. It offers the form what a typed field does.

export class ProseField {
  constructor(root) {
    Object.assign(this, { root, name: root.dataset.field, gap: null });
    this.firstInput = root.querySelector("textarea");
  }

  get state() {
    return { text: this.firstInput.value };
  }

  restore({ text = this.state.text }) {
    this.firstInput.value = text;
  }

  markWrong() {}
}
