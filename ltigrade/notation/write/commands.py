"""The LaTeX commands that a printed formula may hold, with what each stands for."""


def _pairs(text: str) -> dict[str, str]:
    words = text.split()
    return dict(zip(words[::2], words[1::2], strict=True))


GREEK = _pairs("""
    alpha α beta β gamma γ delta δ epsilon ϵ zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π
    rho ρ sigma σ tau τ upsilon υ phi ϕ chi χ psi ψ omega ω varepsilon ε vartheta ϑ varphi φ
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω
""")

DELIMITERS = _pairs("""
    lbrace { rbrace } langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉ vert | lvert | rvert |
    Vert ‖ lVert ‖ rVert ‖ { { } } | ‖
""")

CHARACTERS = GREEK | DELIMITERS | _pairs("""
    cdot ⋅ times × div ÷ pm ± mp ∓ ast ∗ star ⋆ circ ∘ oplus ⊕ otimes ⊗ cup ∪ cap ∩ setminus ∖ wedge ∧ vee ∨
    le ≤ leq ≤ ge ≥ geq ≥ leqslant ⩽ geqslant ⩾ ne ≠ neq ≠ ll ≪ gg ≫ approx ≈ sim ∼ simeq ≃ equiv ≡ propto ∝
    triangleq ≜ in ∈ notin ∉ subset ⊂ subseteq ⊆ perp ⊥ mid ∣ colon :
    to → rightarrow → leftarrow ← gets ← leftrightarrow ↔ mapsto ↦ longrightarrow ⟶
    Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ implies ⟹ iff ⟺
    infty ∞ partial ∂ nabla ∇ forall ∀ exists ∃ emptyset ∅ angle ∠ ell ℓ top ⊤ intercal ⊺ dagger † prime ′
    Re ℜ Im ℑ imath ı jmath ȷ dots … ldots … cdots ⋯ vdots ⋮ ddots ⋱ sum ∑ prod ∏ int ∫ oint ∮ % % & & # # _ _
""")  # fmt: skip

OPERATORS = (
    *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan"),
    *("exp", "ln", "log", "arg", "deg", "det", "dim", "ker"),
)
LIMIT_OPERATORS = ("lim", "limsup", "liminf", "max", "min", "sup", "inf")
