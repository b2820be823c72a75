-- A database at revision 0002, without its signing keys. It is frozen: every later version must open it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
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
	regradings INTEGER NOT NULL, source TEXT, 
	CONSTRAINT pk_assignments PRIMARY KEY (id), 
	CONSTRAINT fk_assignments_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE, 
	CONSTRAINT uq_assignments_platform_id UNIQUE (platform_id, deployment, course, link)
);
INSERT INTO "assignments" VALUES('Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame',1,'deployment-1','course-1',NULL,NULL,'prof','Quiz 1','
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
','ZKwgKqXp71JdmzSTxM0KAjcQSYd_IwAz','{"attempts":2,"counts":"best","due":null,"feedback":"at_once","solutions":"withheld"}','{}',0,NULL);
INSERT INTO "assignments" VALUES('CEvYdLDgn73eKCWfstNLS7u0oMH9b-op',1,'deployment-1','course-1','link-1','https://lms.example.edu/items/link-1?type_id=7','prof','Quiz 1','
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
','tpmOZ3LGPPg1L4BrCwwPKGzfDkJXiq1c','{"attempts":2,"counts":"best","due":null,"feedback":"at_once","solutions":"withheld"}','{}',0,'Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame');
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
INSERT INTO "attempts" VALUES(1,1,'modes.a','{"answer":"5"}','{"verdict":"incorrect","score":0.0,"method":"exact","read_as":"5","mistakes":[],"feedback":"Not correct. The determinant of [a] is a, and that of [a b; c d] is ad − bc. Mind the signs.","fields":{"answer":{"correct":false,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79813511237890028956e+09,NULL);
INSERT INTO "attempts" VALUES(2,1,'modes.a','{"answer":"20"}','{"verdict":"correct","score":1.0,"method":"exact","read_as":"20","mistakes":[],"feedback":"Correct.","fields":{"answer":{"correct":true,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79813511241522335998e+09,NULL);
INSERT INTO "attempts" VALUES(3,1,'modes.b','{"answer":"[3*exp(-4*t) - 2*exp(-5*t), 6*exp(-4*t) - 6*exp(-5*t); -exp(-4*t) + exp(-5*t), -2*exp(-4*t) + 3*exp(-5*t)]"}','{"verdict":"correct","score":1.0,"method":"exact","read_as":"[3*exp(-4*t) - 2*exp(-5*t), 6*exp(-4*t) - 6*exp(-5*t); -exp(-4*t) + exp(-5*t), -2*exp(-4*t) + 3*exp(-5*t)]","mistakes":[],"feedback":"Correct.","fields":{"answer":{"correct":true,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79813511244832468028e+09,NULL);
INSERT INTO "attempts" VALUES(4,2,'modes.a','{"answer":"7"}','{"verdict":"incorrect","score":0.0,"method":"exact","read_as":"7","mistakes":[],"feedback":"Not correct. The determinant of [a] is a, and that of [a b; c d] is ad − bc. Mind the signs.","fields":{"answer":{"correct":false,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79813511261040282242e+09,NULL);
INSERT INTO "attempts" VALUES(5,3,'modes.a','{"answer":"777"}','{"verdict":"incorrect","score":0.0,"method":"exact","read_as":"777","mistakes":[],"feedback":"Not correct. The determinant of [a] is a, and that of [a b; c d] is ad − bc. Mind the signs.","fields":{"answer":{"correct":false,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79813511276310396191e+09,NULL);
INSERT INTO "attempts" VALUES(6,4,'modes.a','{"answer":"777"}','{"verdict":"incorrect","score":0.0,"method":"exact","read_as":"777","mistakes":[],"feedback":"Not correct. The determinant of [a] is a, and that of [a b; c d] is ad − bc. Mind the signs.","fields":{"answer":{"correct":false,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.7981351132960047722e+09,NULL);
CREATE TABLE drafts (
	sheet_id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	answers TEXT NOT NULL, 
	CONSTRAINT pk_drafts PRIMARY KEY (sheet_id, label), 
	CONSTRAINT fk_drafts_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "drafts" VALUES(1,'modes.a','{"answer":"20"}');
INSERT INTO "drafts" VALUES(1,'modes.b','{"answer":"[3*exp(-4*t) - 2*exp(-5*t), 6*exp(-4*t) - 6*exp(-5*t); -exp(-4*t) + exp(-5*t), -2*exp(-4*t) + 3*exp(-5*t)]"}');
INSERT INTO "drafts" VALUES(2,'modes.a','{"answer":"7"}');
INSERT INTO "drafts" VALUES(3,'modes.a','{"answer":"777"}');
INSERT INTO "drafts" VALUES(4,'modes.a','{"answer":"777"}');
CREATE TABLE instructors (
	platform_id INTEGER NOT NULL, 
	course TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	CONSTRAINT pk_instructors PRIMARY KEY (platform_id, course, user_id), 
	CONSTRAINT fk_instructors_platform_id FOREIGN KEY(platform_id) REFERENCES platforms (id) ON DELETE CASCADE
);
INSERT INTO "instructors" VALUES(1,'course-1','prof');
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
INSERT INTO "platforms" VALUES(1,'https://lms.example.edu','tool-1','https://lms.example.edu/auth','https://lms.example.edu/token','https://lms.example.edu/jwks',NULL,'["deployment-1"]',NULL,1.79813510978618621826e+09,'qqRQ-2VDD_bcDTKTYnYQMRa5xIuF4miX',1.7981351137101476193e+09,0);
CREATE TABLE reservations (
	sheet_id INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT pk_reservations PRIMARY KEY (sheet_id, digest), 
	CONSTRAINT fk_reservations_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "reservations" VALUES(1,'33e0391a74df0c266aa4792f');
INSERT INTO "reservations" VALUES(1,'f6b8154f448e5f417987fd81');
INSERT INTO "reservations" VALUES(2,'df20c630d8fa2790a1540161');
INSERT INTO "reservations" VALUES(2,'08fa91b1b010df5715b93531');
INSERT INTO "reservations" VALUES(3,'2c9f7fc8880f4f8628eaa7c1');
INSERT INTO "reservations" VALUES(3,'ea0cb167e8444803476ef5c5');
INSERT INTO "reservations" VALUES(4,'4f236de47b2f06d2739a2153');
INSERT INTO "reservations" VALUES(4,'761a6645f6aa54a88e3b211c');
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
INSERT INTO "scores" VALUES(1,10.0,10.0,'sent',0.0,0,'',1.79813511250223112105e+09,1.79813511262766313552e+09,1.79813511244832468028e+09,1.79813511244832468028e+09);
INSERT INTO "scores" VALUES(2,0.0,10.0,'sent',0.0,0,'',1.79813511264073014263e+09,1.79813511265640687945e+09,1.79813511261040282242e+09,1.79813511261040282242e+09);
INSERT INTO "scores" VALUES(3,0.0,10.0,'refused',0.0,1,'The LMS does not count this person as a student of the course. They may have left it, or be staff who switched role. If they belong in it, enrol them as a student and send the grade again. lms.example.edu answered 400: Incorrect score received',1.79813511317307639118e+09,NULL,1.79813511276310396191e+09,NULL);
INSERT INTO "scores" VALUES(4,0.0,10.0,'refused',0.0,1,'The LMS does not count this person as a student of the course. They may have left it, or be staff who switched role. If they belong in it, enrol them as a student and send the grade again. lms.example.edu answered 400: Incorrect score received',1.79813511370179271702e+09,NULL,1.7981351132960047722e+09,NULL);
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
INSERT INTO "sheets" VALUES(1,'CEvYdLDgn73eKCWfstNLS7u0oMH9b-op','ada','Ada','{"id":"ada","code":"FGTLZ","questions":[{"id":"modes","parts":[{"id":"a","type":"determinant","given":{"A":"[-2, 6; -1, -7]"},"points":2.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}},{"id":"b","type":"expm","given":{"A":"[-2, 6; -1, -7]"},"points":8.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}}]}]}',NULL,0,0,0,'student');
INSERT INTO "sheets" VALUES(2,'CEvYdLDgn73eKCWfstNLS7u0oMH9b-op','tester','Tester','{"id":"tester","code":"DBVZS","questions":[{"id":"modes","parts":[{"id":"a","type":"determinant","given":{"A":"[4, 2; -1, 1]"},"points":2.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}},{"id":"b","type":"expm","given":{"A":"[4, 2; -1, 1]"},"points":8.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}}]}]}',NULL,0,0,0,'test_student');
INSERT INTO "sheets" VALUES(3,'CEvYdLDgn73eKCWfstNLS7u0oMH9b-op','prof','Prof','{"id":"prof","code":"CBSHG","questions":[{"id":"modes","parts":[{"id":"a","type":"determinant","given":{"A":"[-9, 4; -8, 3]"},"points":2.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}},{"id":"b","type":"expm","given":{"A":"[-9, 4; -8, 3]"},"points":8.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}}]}]}',NULL,0,0,0,'instructor');
INSERT INTO "sheets" VALUES(4,'CEvYdLDgn73eKCWfstNLS7u0oMH9b-op','ben','Ben','{"id":"ben","code":"XQWJQ","questions":[{"id":"modes","parts":[{"id":"a","type":"determinant","given":{"A":"[2, 2; -4, -4]"},"points":2.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}},{"id":"b","type":"expm","given":{"A":"[2, 2; -4, -4]"},"points":8.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}}}]}]}',NULL,0,0,0,'student');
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
INSERT INTO "visits" VALUES('085471941bf263b15e57c93aaceadbc59ae683531a4396effe3aa34d8f37077f',1,'prof','{"deployment":"deployment-1","course":"course-1","return_url":"https://lms.example.edu/picked","return_data":{"opaque":"course-1"}}','Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame',NULL,1.7981783098040082455e+09,'instructor');
INSERT INTO "visits" VALUES('33a59bfa1af805b310e20881a03cc87a38c004188d2b2f67de5513e2aac1a248',1,'ada','{"deployment":"deployment-1","course":"course-1","link":"link-1","line_item":"https://lms.example.edu/items/link-1?type_id=7","source":"Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame"}','CEvYdLDgn73eKCWfstNLS7u0oMH9b-op',1,1.79817831226507496831e+09,'student');
INSERT INTO "visits" VALUES('0989f0bff25742b21f89d9b0f5a7f569037109f41432e21e86af7034ca980fb8',1,'tester','{"deployment":"deployment-1","course":"course-1","link":"link-1","line_item":"https://lms.example.edu/items/link-1?type_id=7","source":"Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame"}','CEvYdLDgn73eKCWfstNLS7u0oMH9b-op',2,1.7981783124915919304e+09,'test_student');
INSERT INTO "visits" VALUES('14b83f1b51ab59bcd82931577765460dd213e1aee9500e5488f325095cfb6096',1,'prof','{"deployment":"deployment-1","course":"course-1","link":"link-1","line_item":"https://lms.example.edu/items/link-1?type_id=7","source":"Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame"}','CEvYdLDgn73eKCWfstNLS7u0oMH9b-op',3,1.79817831272465920443e+09,'student');
INSERT INTO "visits" VALUES('59b7394d4d2bc2a21e0b62ff2f41e4828e78b1a5071e54be6d81d27255743634',1,'ben','{"deployment":"deployment-1","course":"course-1","link":"link-1","line_item":"https://lms.example.edu/items/link-1?type_id=7","source":"Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame"}','CEvYdLDgn73eKCWfstNLS7u0oMH9b-op',4,1.79817831325598788266e+09,'student');
INSERT INTO "visits" VALUES('93a9b11afb4a25bb629e291c123c7692a3a5f1f45426a80bec1ee9095afdf536',1,'des','{"deployment":"deployment-1","course":"course-1","link":"link-1","line_item":"https://lms.example.edu/items/link-1?type_id=7","source":"Xap2HKtoNUGRdho5Y8jTLBlO6IrPgame"}','CEvYdLDgn73eKCWfstNLS7u0oMH9b-op',NULL,1.79817831377582359317e+09,'designer');
CREATE INDEX ix_attempts_sheet_id ON attempts (sheet_id);
CREATE INDEX ix_reservations_digest ON reservations (digest);
CREATE INDEX ix_scores_state ON scores (state);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sheets',4);
COMMIT;
