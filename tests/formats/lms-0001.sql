-- A database at revision 0001, without its signing keys. It is frozen: every later version must open it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE assignments (
	id TEXT NOT NULL,
	platform_id INTEGER NOT NULL,
	deployment TEXT NOT NULL,
	course TEXT NOT NULL,
	link TEXT,
	line_item TEXT,
	author TEXT,
	title TEXT NOT NULL,
	bank TEXT NOT NULL,
	seed TEXT NOT NULL,
	policy TEXT NOT NULL,
	corrections TEXT NOT NULL,
	regradings INTEGER NOT NULL,
	CONSTRAINT pk_assignments PRIMARY KEY (id),
	CONSTRAINT fk_assignments_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE,
	CONSTRAINT uq_assignments_platform_id UNIQUE (platform_id, deployment, course, link)
);
INSERT INTO "assignments" VALUES('quiz',1,'deployment-1','c','quiz','https://lms.example.edu/items/quiz?type_id=7','prof','quiz','
title = "Modes"

[[problem]]
id = "modes"
structure = "distinct"
size = 2

  [[problem.part]]
  type = "determinant"
  points = 2

  [[problem.part]]
  type = "expm"
  points = 8
','s','{"attempts":3,"counts":"best","due":4102444799.0,"feedback":"at_once","solutions":"after_due"}','{"det.a":{"points":4,"digits":2}}',1);
CREATE TABLE attempts (
	id INTEGER NOT NULL,
	sheet_id INTEGER NOT NULL,
	label TEXT NOT NULL,
	answers TEXT NOT NULL,
	result TEXT NOT NULL,
	submitted_at DOUBLE NOT NULL,
	settled DOUBLE,
	CONSTRAINT pk_attempts PRIMARY KEY (id),
	CONSTRAINT fk_attempts_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "attempts" VALUES(1,1,'det.a','{"answer":"5"}','{"verdict":"incorrect","score":0.0,"method":"exact","read_as":"5","mistakes":[],"feedback":"Not correct. The determinant of [a] is a, and that of [a b; c d] is ad − bc. Mind the signs.","fields":{"answer":{"correct":false,"wrong_entries":[]}},"obstacles":[]}',1.79786621318204164502e+09,NULL);
INSERT INTO "attempts" VALUES(2,1,'det.a','{"answer":"-2"}','{"verdict":"correct","score":1.0,"method":"exact","read_as":"-2","mistakes":[],"feedback":"Correct.","fields":{"answer":{"correct":true,"wrong_entries":[]}},"obstacles":[]}',1.79786621369593262675e+09,NULL);
INSERT INTO "attempts" VALUES(3,2,'det.a','{"answer":"hard"}','{"verdict":"undecided","score":null,"method":"numeric","read_as":null,"mistakes":[],"feedback":"Not decided.","fields":{},"obstacles":[]}',1.79786621374101257325e+09,NULL);
CREATE TABLE drafts (
	sheet_id INTEGER NOT NULL,
	label TEXT NOT NULL,
	answers TEXT NOT NULL,
	CONSTRAINT pk_drafts PRIMARY KEY (sheet_id, label),
	CONSTRAINT fk_drafts_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "drafts" VALUES(1,'det.a','{"answer":"-2"}');
INSERT INTO "drafts" VALUES(2,'det.a','{"answer":"hard"}');
CREATE TABLE invitations (
	digest TEXT NOT NULL,
	issuer TEXT NOT NULL,
	expires_at DOUBLE NOT NULL,
	CONSTRAINT pk_invitations PRIMARY KEY (digest)
);
CREATE TABLE logins (
	state TEXT NOT NULL,
	nonce TEXT NOT NULL,
	digest TEXT NOT NULL,
	platform_id INTEGER NOT NULL,
	expires_at DOUBLE NOT NULL,
	CONSTRAINT pk_logins PRIMARY KEY (state),
	CONSTRAINT fk_logins_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE
);
CREATE TABLE overrides (
	sheet_id INTEGER NOT NULL,
	label TEXT NOT NULL,
	share DOUBLE NOT NULL,
	comment TEXT NOT NULL,
	CONSTRAINT pk_overrides PRIMARY KEY (sheet_id, label),
	CONSTRAINT fk_overrides_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "overrides" VALUES(1,'det.b',0.75,'Right method');
CREATE TABLE platforms (
	id INTEGER NOT NULL,
	issuer TEXT NOT NULL,
	client_id TEXT NOT NULL,
	login_url TEXT NOT NULL,
	token_url TEXT NOT NULL,
	keys_url TEXT NOT NULL,
	audience TEXT,
	deployments TEXT,
	key_set TEXT,
	keys_fetched_at DOUBLE NOT NULL,
	sender TEXT,
	busy_until DOUBLE NOT NULL,
	failures INTEGER NOT NULL,
	CONSTRAINT pk_platforms PRIMARY KEY (id),
	CONSTRAINT uq_platforms_issuer UNIQUE (issuer, client_id)
);
INSERT INTO "platforms" VALUES(1,'https://lms.example.edu','tool-1','https://lms.example.edu/auth','https://lms.example.edu/token','https://lms.example.edu/jwks',NULL,'["deployment-1"]',NULL,0.0,'Z6LD-67QxPaFDXNYPK0wl97v5_3zYKmM',1.79786621427596759797e+09,0);
CREATE TABLE reservations (
	sheet_id INTEGER NOT NULL,
	digest TEXT NOT NULL,
	CONSTRAINT pk_reservations PRIMARY KEY (sheet_id, digest),
	CONSTRAINT fk_reservations_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "reservations" VALUES(1,'e6b1ee6979d2ae924f94e066');
INSERT INTO "reservations" VALUES(1,'f5c08d322b6597bf02aa8009');
INSERT INTO "reservations" VALUES(2,'e6b1ee6979d2ae924f94e066');
INSERT INTO "reservations" VALUES(2,'f5c08d322b6597bf02aa8009');
CREATE TABLE scores (
	sheet_id INTEGER NOT NULL,
	points DOUBLE NOT NULL,
	maximum DOUBLE NOT NULL,
	state TEXT NOT NULL,
	send_at DOUBLE,
	failures INTEGER NOT NULL,
	error TEXT NOT NULL,
	stamped_at DOUBLE NOT NULL,
	sent_at DOUBLE,
	CONSTRAINT pk_scores PRIMARY KEY (sheet_id),
	CONSTRAINT fk_scores_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "scores" VALUES(1,10.0,12.0,'sent',0.0,0,'',1.79786621382076144222e+09,1.79786621428571939465e+09);
INSERT INTO "scores" VALUES(2,0.0,12.0,'pending',NULL,0,'',0.0,NULL);
CREATE TABLE sheets (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	assignment_id TEXT NOT NULL,
	user_id TEXT NOT NULL,
	name TEXT NOT NULL,
	variant TEXT NOT NULL,
	extended_to DOUBLE,
	extra_attempts INTEGER NOT NULL,
	saw_solutions BOOLEAN NOT NULL,
	regradings INTEGER NOT NULL,
	CONSTRAINT fk_sheets_assignment_id FOREIGN KEY(assignment_id) REFERENCES assignments (id) ON DELETE CASCADE,
	CONSTRAINT uq_sheets_assignment_id UNIQUE (assignment_id, user_id)
);
INSERT INTO "sheets" VALUES(1,'quiz','ada','Ada Student','{"id":"ada","code":"V1","questions":[{"id":"det","parts":[{"id":"a","type":"determinant","given":{"A":"[1, 2; 3, 4]"},"points":2,"options":{"credit":{}}},{"id":"b","type":"determinant","given":{"A":"[2, 0; 0, 3]"},"points":8,"options":{"credit":{}}}]}]}',NULL,0,0,1);
INSERT INTO "sheets" VALUES(2,'quiz','ben','Ben Student','{"id":"ben","code":"V1","questions":[{"id":"det","parts":[{"id":"a","type":"determinant","given":{"A":"[1, 2; 3, 4]"},"points":2,"options":{"credit":{}}},{"id":"b","type":"determinant","given":{"A":"[2, 0; 0, 3]"},"points":8,"options":{"credit":{}}}]}]}',4102531199.0,1,0,1);
CREATE TABLE signing_keys (
	id INTEGER NOT NULL,
	private_pem TEXT NOT NULL,
	public_pem TEXT NOT NULL,
	CONSTRAINT pk_signing_keys PRIMARY KEY (id)
);
CREATE TABLE visits (
	digest TEXT NOT NULL,
	platform_id INTEGER NOT NULL,
	user_id TEXT NOT NULL,
	placement TEXT NOT NULL,
	assignment_id TEXT,
	sheet_id INTEGER,
	expires_at DOUBLE NOT NULL,
	CONSTRAINT pk_visits PRIMARY KEY (digest),
	CONSTRAINT fk_visits_assignment_id FOREIGN KEY(assignment_id) REFERENCES assignments (id) ON DELETE CASCADE,
	CONSTRAINT fk_visits_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE,
	CONSTRAINT fk_visits_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
CREATE INDEX ix_attempts_sheet_id ON attempts (sheet_id);
CREATE INDEX ix_reservations_digest ON reservations (digest);
CREATE INDEX ix_scores_state ON scores (state);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sheets',2);
COMMIT;
