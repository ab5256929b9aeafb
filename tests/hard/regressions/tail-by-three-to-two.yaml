# Only B B B <-> B B thermalises the far tail of B that makes the relic.
model:
  m_ref: 36.94
  species:
    A: {mass: 36.94, states: 1, self_conjugate: false}
    B: {mass: 9.31, states: 1}
  processes:
  - {reaction: B <-> bath, width: 6.222e-19}
  - {reaction: A A~ <-> B B, M2: '0.0003241'}
  - {reaction: A B <-> A B, M2: '4.235e-05'}
  - {reaction: A A~ <-> A A~, M2: 0.0009082 * s / (s + 31.4^2)}
  - {reaction: B B B <-> B B, M2: 0.5137 / (s + 36.94^2)}
