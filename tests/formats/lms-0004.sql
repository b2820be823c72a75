-- A database at revision 0004, without its signing keys. It is frozen: every later version must open it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0004');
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
	regradings INTEGER NOT NULL, source TEXT, figures TEXT DEFAULT '{}' NOT NULL, 
	CONSTRAINT pk_assignments PRIMARY KEY (id), 
	CONSTRAINT fk_assignments_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE, 
	CONSTRAINT uq_assignments_platform_id UNIQUE (platform_id, deployment, course, link)
);
INSERT INTO "assignments" VALUES('quiz',1,'deployment-1','course-1','link-1',NULL,'prof','Modes','title = "Modes"
[[problem]]
id = "q"
given.A = "[0 1; -2 -3]"
[[problem.part]]
type = "expm"
points = 10
credit.working = 0.8
','s','{"attempts":3,"counts":"best","due":null,"feedback":"at_once","solutions":"withheld"}','{}',0,NULL,'{}');
CREATE TABLE attempts (
	id INTEGER NOT NULL, 
	sheet_id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	answers TEXT NOT NULL, 
	result TEXT NOT NULL, 
	submitted_at DOUBLE NOT NULL, 
	settled DOUBLE, working TEXT DEFAULT '' NOT NULL, typeset TEXT DEFAULT '{}' NOT NULL, 
	CONSTRAINT pk_attempts PRIMARY KEY (id), 
	CONSTRAINT fk_attempts_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "attempts" VALUES(1,1,'q.a','{"answer":"[1, t; 0, 1]"}','{"verdict":"incorrect","score":0.0,"method":"exact","read_as":"[1, t; 0, 1]","mistakes":[],"feedback":"Not correct. Your matrix is I at t = 0, as it should be. Its derivative there must be A, and is not: see entry (2,2). The constant or polynomial terms do not belong in the answer.","fields":{"answer":{"correct":false,"wrong_entries":[[1,1],[1,2],[2,1],[2,2]]}},"obstacles":[],"rounded":false}',1.79814903907952404029e+09,NULL,'','{"explanation":"Your matrix is I at t = 0, as it should be. Its derivative there must be A, and is not: see entry (2,2). The constant or polynomial terms do not belong in the answer."}');
INSERT INTO "attempts" VALUES(2,1,'q.a','{"answer":"[t, t; t, t^2]"}','{"verdict":"partial","score":0.2,"method":"exact","read_as":"[t, t; t, t^2]","mistakes":[],"feedback":"Partly correct. At t = 0 your matrix is not I: see entry (1,1). The constant or polynomial terms do not belong in the answer. Your working earns 20%.","fields":{"answer":{"correct":false,"wrong_entries":[[1,1],[1,2],[2,1],[2,2]]}},"obstacles":[],"rounded":false}',1.79814903912156748774e+09,NULL,'λ1 = -1, λ2 = -2
v1 = [1; -1]
v2 = [1; 2]','{"explanation":"At t = 0 your matrix is not I: see entry (1,1). The constant or polynomial terms do not belong in the answer. Your working earns 20%.","lines":[{"line":1,"verdict":"correct","reading":"<math display=\"block\"><mrow><mrow><msub><mi>λ</mi><mn>1</mn></msub><mo form=\"infix\">=</mo><mrow><mo form=\"prefix\">−</mo><mn>1</mn></mrow></mrow><mo separator=\"true\" lspace=\"0\" rspace=\"1em\">,</mo></mrow><mrow><msub><mi>λ</mi><mn>2</mn></msub><mo form=\"infix\">=</mo><mrow><mo form=\"prefix\">−</mo><mn>2</mn></mrow></mrow></math>"},{"line":2,"verdict":"correct","reading":"<math display=\"block\"><mrow><msub><mi>v</mi><mn>1</mn></msub><mo form=\"infix\">=</mo><mrow><mo fence=\"true\" stretchy=\"true\" lspace=\"0\" rspace=\"0\">[</mo><mtable><mtr><mtd><mn>1</mn></mtd></mtr><mtr><mtd><mrow><mo form=\"prefix\">−</mo><mn>1</mn></mrow></mtd></mtr></mtable><mo fence=\"true\" stretchy=\"true\" lspace=\"0\" rspace=\"0\">]</mo></mrow></mrow></math>"},{"line":3,"verdict":"slip","reading":"<math display=\"block\"><mrow><msub><mi>v</mi><mn>2</mn></msub><mo form=\"infix\">=</mo><mrow><mo fence=\"true\" stretchy=\"true\" lspace=\"0\" rspace=\"0\">[</mo><mtable><mtr><mtd><mn>1</mn></mtd></mtr><mtr><mtd><mn>2</mn></mtd></mtr></mtable><mo fence=\"true\" stretchy=\"true\" lspace=\"0\" rspace=\"0\">]</mo></mrow></mrow></math>","feedback":"This is not an eigenvector for <span class=\"unbroken\"><math><mrow><mi>λ</mi><mo form=\"infix\">=</mo><mrow><mo form=\"prefix\">−</mo><mn>2</mn></mrow></mrow></math>:</span> <span class=\"unbroken\"><math><mrow><mrow><mi>A</mi><mrow><mo>⁢</mo><mi>v</mi></mrow></mrow><mo form=\"infix\">=</mo><mrow><mo fence=\"true\" stretchy=\"true\" lspace=\"0\" rspace=\"0\">[</mo><mtable><mtr><mtd><mn>2</mn></mtd></mtr><mtr><mtd><mrow><mo form=\"prefix\">−</mo><mn>8</mn></mrow></mtd></mtr></mtable><mo fence=\"true\" stretchy=\"true\" lspace=\"0\" rspace=\"0\">]</mo></mrow></mrow></math>,</span> which is not <span class=\"unbroken\"><math><mrow><mi>λ</mi><mrow><mo>⁢</mo><mi>v</mi></mrow></mrow></math>.</span>"}]}');
INSERT INTO "attempts" VALUES(3,1,'q.a','{"answer":"[2*exp(-t) - exp(-2*t), exp(-t) - exp(-2*t); -2*exp(-t) + 2*exp(-2*t), -exp(-t) + 2*exp(-2*t)]"}','{"verdict":"correct","score":1.0,"method":"exact","read_as":"[2*exp(-t) - exp(-2*t), exp(-t) - exp(-2*t); -2*exp(-t) + 2*exp(-2*t), -exp(-t) + 2*exp(-2*t)]","mistakes":[],"feedback":"Correct.","fields":{"answer":{"correct":true,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79814903942194628718e+09,NULL,'','{}');
CREATE TABLE drafts (
	sheet_id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	answers TEXT NOT NULL, working TEXT DEFAULT '' NOT NULL, 
	CONSTRAINT pk_drafts PRIMARY KEY (sheet_id, label), 
	CONSTRAINT fk_drafts_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "drafts" VALUES(1,'q.a','{"answer":""}','T = ');
CREATE TABLE instructors (
	platform_id INTEGER NOT NULL, 
	course TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	CONSTRAINT pk_instructors PRIMARY KEY (platform_id, course, user_id), 
	CONSTRAINT fk_instructors_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE
);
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
	comment TEXT NOT NULL, rubric TEXT DEFAULT '[]' NOT NULL, 
	CONSTRAINT pk_overrides PRIMARY KEY (sheet_id, label), 
	CONSTRAINT fk_overrides_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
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
INSERT INTO "platforms" VALUES(1,'https://lms.example.edu','tool-1','https://lms.example.edu/login','https://lms.example.edu/token','https://lms.example.edu/keys',NULL,'["deployment-1"]',NULL,0.0,NULL,0.0,0);
CREATE TABLE reservations (
	sheet_id INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT pk_reservations PRIMARY KEY (sheet_id, digest), 
	CONSTRAINT fk_reservations_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "reservations" VALUES(1,'21422d7ef5aadc4019759931');
CREATE TABLE scores (
	sheet_id INTEGER NOT NULL, 
	points DOUBLE NOT NULL, 
	maximum DOUBLE NOT NULL, 
	state TEXT NOT NULL, 
	send_at DOUBLE, 
	failures INTEGER NOT NULL, 
	error TEXT NOT NULL, 
	stamped_at DOUBLE NOT NULL, 
	sent_at DOUBLE, earned_at DOUBLE, submitted_at DOUBLE, 
	CONSTRAINT pk_scores PRIMARY KEY (sheet_id), 
	CONSTRAINT fk_scores_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "scores" VALUES(1,10.0,10.0,'pending',0.0,0,'',0.0,NULL,1.79814903942194628718e+09,NULL);
CREATE TABLE sheets (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	assignment_id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	variant TEXT NOT NULL, 
	extended_to DOUBLE, 
	extra_attempts INTEGER NOT NULL, 
	saw_solutions BOOLEAN NOT NULL, 
	regradings INTEGER NOT NULL, role TEXT DEFAULT 'student' NOT NULL, 
	CONSTRAINT fk_sheets_assignment_id FOREIGN KEY(assignment_id) REFERENCES assignments (id) ON DELETE CASCADE, 
	CONSTRAINT uq_sheets_assignment_id UNIQUE (assignment_id, user_id)
);
INSERT INTO "sheets" VALUES(1,'quiz','ada','Ada','{"id":"ada","code":"CSZDQ","questions":[{"id":"q","parts":[{"id":"a","type":"expm","given":{"A":"[0 1; -2 -3]"},"points":10.0,"options":{"credit":{"working":0.8}}}]}]}',NULL,0,0,0,'student');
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
	expires_at DOUBLE NOT NULL, role TEXT DEFAULT 'student' NOT NULL, 
	CONSTRAINT pk_visits PRIMARY KEY (digest), 
	CONSTRAINT fk_visits_assignment_id FOREIGN KEY(assignment_id) REFERENCES assignments (id) ON DELETE CASCADE, 
	CONSTRAINT fk_visits_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE, 
	CONSTRAINT fk_visits_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
CREATE INDEX ix_attempts_sheet_id ON attempts (sheet_id);
CREATE INDEX ix_reservations_digest ON reservations (digest);
CREATE INDEX ix_scores_state ON scores (state);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sheets',1);
COMMIT;
