-- A database at revision 0003, without its signing keys. It is frozen: every later version must open it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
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
INSERT INTO "assignments" VALUES('YeS972niJCr20FqtFYJtONod61TLc9R-',1,'deployment-1','course-1',NULL,NULL,'prof','Quiz 1','
title = "A tank"

[[problem]]
id = "tank"
figure = "pictures/tank.png"
draw.a = "2..9"
statement = ''A tank obeys $\dot{x} = -{{a}}x + u$.''

  [[problem.part]]
  id = "level"
  type = "formula"
  points = 2
  statement = ''Where does it settle when $u = 1$?''
  answer = "1/a"

  [[problem.part]]
  id = "one"
  type = "choice"
  statement = "What is its pole?"
  choice = [{ text = "$-{{a}}$", correct = true }, { text = "${{a}}$" }, { text = "It has none" }]

  [[problem.part]]
  id = "some"
  type = "choice"
  statement = "Which words describe it?"
  choice = [{ text = "Stable", correct = true }, { text = "Linear", correct = true }, { text = "Oscillating" }]

  [[problem.part]]
  id = "why"
  type = "written"
  statement = "Show that the level stays positive."
  solution = ''The level is a positive multiple of $x(0)$.''
  rubric = [{ text = "Solves for the level", points = 1 }, { text = "Argues its sign", points = 3 }]
','V3GSBiZvkbFEllTZ1dSVrkgl54dqko8a','{"attempts":2,"counts":"best","due":null,"feedback":"at_once","solutions":"withheld"}','{}',0,NULL,'{"pictures/tank.png":"iVBORw0KGgoAAAANSUhEUgAAAAQAAAACCAIAAADwyuo0AAAAEklEQVR4nGNkYGhggAEmBiQAAAvOAIQxUeGoAAAAAElFTkSuQmCC"}');
INSERT INTO "assignments" VALUES('XWfMPVv9ytXkfBvkymN-2SRtkokVI67d',1,'deployment-1','course-1','1919044b','https://lms.example.edu/items/1919044b?type_id=7','prof','Quiz 1','
title = "A tank"

[[problem]]
id = "tank"
figure = "pictures/tank.png"
draw.a = "2..9"
statement = ''A tank obeys $\dot{x} = -{{a}}x + u$.''

  [[problem.part]]
  id = "level"
  type = "formula"
  points = 2
  statement = ''Where does it settle when $u = 1$?''
  answer = "1/a"

  [[problem.part]]
  id = "one"
  type = "choice"
  statement = "What is its pole?"
  choice = [{ text = "$-{{a}}$", correct = true }, { text = "${{a}}$" }, { text = "It has none" }]

  [[problem.part]]
  id = "some"
  type = "choice"
  statement = "Which words describe it?"
  choice = [{ text = "Stable", correct = true }, { text = "Linear", correct = true }, { text = "Oscillating" }]

  [[problem.part]]
  id = "why"
  type = "written"
  statement = "Show that the level stays positive."
  solution = ''The level is a positive multiple of $x(0)$.''
  rubric = [{ text = "Solves for the level", points = 1 }, { text = "Argues its sign", points = 3 }]
','7U9j-vrItQV28pxItT44vT-vuXLmGKWd','{"attempts":2,"counts":"best","due":null,"feedback":"at_once","solutions":"withheld"}','{}',0,'YeS972niJCr20FqtFYJtONod61TLc9R-','{"pictures/tank.png":"iVBORw0KGgoAAAANSUhEUgAAAAQAAAACCAIAAADwyuo0AAAAEklEQVR4nGNkYGhggAEmBiQAAAvOAIQxUeGoAAAAAElFTkSuQmCC"}');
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
INSERT INTO "attempts" VALUES(1,1,'tank.level','{"answer":"1/3"}','{"verdict":"correct","score":1.0,"method":"exact","read_as":"1/3","mistakes":[],"feedback":"Correct.","fields":{"answer":{"correct":true,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.7981469294554150105e+09,NULL);
INSERT INTO "attempts" VALUES(2,1,'tank.one','{"answer":"A"}','{"verdict":"correct","score":1.0,"method":"exact","read_as":"A","mistakes":[],"feedback":"Correct.","fields":{"answer":{"correct":true,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79814692966651344294e+09,NULL);
INSERT INTO "attempts" VALUES(3,1,'tank.some','{"answer":"A, B"}','{"verdict":"correct","score":1.0,"method":"exact","read_as":"A, B","mistakes":[],"feedback":"Correct.","fields":{"answer":{"correct":true,"wrong_entries":[]}},"obstacles":[],"rounded":false}',1.79814692992489123346e+09,NULL);
INSERT INTO "attempts" VALUES(4,1,'tank.why','{"answer":"x(t) = x(0) e^(-at),\nand <b>exponentials</b> are positive."}','{"verdict":"undecided","score":null,"method":null,"read_as":null,"mistakes":[],"feedback":"A person marks this part.","fields":{},"obstacles":[],"rounded":false}',1.79814693038802504536e+09,NULL);
INSERT INTO "attempts" VALUES(5,2,'tank.why','{"answer":"It decays."}','{"verdict":"undecided","score":null,"method":null,"read_as":null,"mistakes":[],"feedback":"A person marks this part.","fields":{},"obstacles":[],"rounded":false}',1.79814693248260974887e+09,NULL);
CREATE TABLE drafts (
	sheet_id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	answers TEXT NOT NULL, 
	CONSTRAINT pk_drafts PRIMARY KEY (sheet_id, label), 
	CONSTRAINT fk_drafts_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "drafts" VALUES(1,'tank.level','{"answer":"1/3"}');
INSERT INTO "drafts" VALUES(1,'tank.one','{"answer":"A"}');
INSERT INTO "drafts" VALUES(1,'tank.some','{"answer":"A, B"}');
INSERT INTO "drafts" VALUES(1,'tank.why','{"answer":"x(t) = x(0) e^(-at),\nand <b>exponentials</b> are positive."}');
INSERT INTO "drafts" VALUES(2,'tank.why','{"answer":"It decays."}');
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
	comment TEXT NOT NULL, rubric TEXT DEFAULT '[]' NOT NULL, 
	CONSTRAINT pk_overrides PRIMARY KEY (sheet_id, label), 
	CONSTRAINT fk_overrides_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "overrides" VALUES(1,'tank.why',0.625,'Say why.','[1.0,1.5]');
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
INSERT INTO "platforms" VALUES(1,'https://lms.example.edu','tool-1','https://lms.example.edu/auth','https://lms.example.edu/token','https://lms.example.edu/jwks',NULL,'["deployment-1"]','{"keys":[{"alg":"RS256","e":"AQAB","kid":"Negx50onHieaTdJXemDAFZGrdDqMG930KpRWPYSFVuc","kty":"RSA","n":"9fV8SQHTsXQcjCLqK6fpim5bW4LbtKFn3GvGiE-ajNcX3wW0RmzLCXcmk_QwwLIZ2M9pW_q08zqTcoYGtvPo8PzYM6r5j8HmiMEqOEA7JnkoFFIMihpdK_9wYxL9fXiGGfw3gAOxvWbCPd7iYKsRL5sxAxI_BMmP4rgVuesKwW6R0-wlQPn8hybO4yhvg3uhmzUKzL9JTFLahUhLpBPkFy1UhXSNXxXTLjeanVRzxgUH9ZuulLUdOF6S72x5P7Viz2d-clHXH4KRO1_YDr4v7aRdJfLS9-cimAdS6d-eB_9FUhchjgR5aFFd1KQqvckAQ7osWzreyGQmSXet_5Ivaw","use":"sig"}]}',1.79814691870394563672e+09,'7s8cZHO6SSV_xZIgpKrlX5v6JmUkO8cl',1.79814693187993574147e+09,0);
CREATE TABLE reservations (
	sheet_id INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT pk_reservations PRIMARY KEY (sheet_id, digest), 
	CONSTRAINT fk_reservations_sheet_id FOREIGN KEY(sheet_id) REFERENCES sheets (id) ON DELETE CASCADE
);
INSERT INTO "reservations" VALUES(1,'384c4ce376bab3610c0d6816');
INSERT INTO "reservations" VALUES(1,'6dd910a42d446b20afc3ec0e');
INSERT INTO "reservations" VALUES(1,'f900912e71b78d4414f291ca');
INSERT INTO "reservations" VALUES(1,'fce06ad710bd2b68f76b73b0');
INSERT INTO "reservations" VALUES(2,'5318a301c37a739da591279f');
INSERT INTO "reservations" VALUES(2,'418a14ab8be6cc2b931fdfbc');
INSERT INTO "reservations" VALUES(2,'6017d78aa2da58bb5156f6b2');
INSERT INTO "reservations" VALUES(2,'d0f98f2565a1db1cfdf6c6d8');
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
INSERT INTO "scores" VALUES(1,6.5,8.0,'sent',0.0,0,'',1.79814693171513652805e+09,1.79814693194968438149e+09,1.79814692992489123346e+09,1.79814692992489123346e+09);
INSERT INTO "scores" VALUES(2,0.0,8.0,'pending',NULL,0,'',0.0,NULL,1.79814693248260974887e+09,NULL);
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
INSERT INTO "sheets" VALUES(1,'XWfMPVv9ytXkfBvkymN-2SRtkokVI67d','ada','Ada','{"id":"ada","code":"PFXVL","questions":[{"id":"tank","parts":[{"id":"level","type":"formula","given":{"let.a":"3","answer":"1/a"},"points":2.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"Where does it settle when $u = 1$?"},{"id":"one","type":"choice","given":{"let.a":"3","choice.1.text":"$-{{a}}$","choice.1.correct":"true","choice.2.text":"${{a}}$","choice.2.correct":"false","choice.3.text":"It has none","choice.3.correct":"false","order":"1 2 3"},"points":1.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"What is its pole?"},{"id":"some","type":"choice","given":{"let.a":"3","choice.1.text":"Stable","choice.1.correct":"true","choice.2.text":"Linear","choice.2.correct":"true","choice.3.text":"Oscillating","choice.3.correct":"false","several":"yes","order":"1 2 3"},"points":1.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"Which words describe it?"},{"id":"why","type":"written","given":{"let.a":"3","solution":"The level is a positive multiple of $x(0)$.","rubric.1.text":"Solves for the level","rubric.1.points":"1","rubric.2.text":"Argues its sign","rubric.2.points":"3"},"points":4.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"Show that the level stays positive."}],"statement":"A tank obeys $\\dot{x} = -{{a}}x + u$.","drawn":{"a":"3"},"figure":"pictures/tank.png"}]}',NULL,0,0,0,'student');
INSERT INTO "sheets" VALUES(2,'XWfMPVv9ytXkfBvkymN-2SRtkokVI67d','ben','Ben','{"id":"ben","code":"ZBLXV","questions":[{"id":"tank","parts":[{"id":"level","type":"formula","given":{"let.a":"6","answer":"1/a"},"points":2.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"Where does it settle when $u = 1$?"},{"id":"one","type":"choice","given":{"let.a":"6","choice.1.text":"$-{{a}}$","choice.1.correct":"true","choice.2.text":"${{a}}$","choice.2.correct":"false","choice.3.text":"It has none","choice.3.correct":"false","order":"1 3 2"},"points":1.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"What is its pole?"},{"id":"some","type":"choice","given":{"let.a":"6","choice.1.text":"Stable","choice.1.correct":"true","choice.2.text":"Linear","choice.2.correct":"true","choice.3.text":"Oscillating","choice.3.correct":"false","several":"yes","order":"2 1 3"},"points":1.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"Which words describe it?"},{"id":"why","type":"written","given":{"let.a":"6","solution":"The level is a positive multiple of $x(0)$.","rubric.1.text":"Solves for the level","rubric.1.points":"1","rubric.2.text":"Argues its sign","rubric.2.points":"3"},"points":4.0,"options":{"feedback":"hint","credit":{"entries":0.5,"modes":0.5,"follow_through":0.5}},"statement":"Show that the level stays positive."}],"statement":"A tank obeys $\\dot{x} = -{{a}}x + u$.","drawn":{"a":"6"},"figure":"pictures/tank.png"}]}',NULL,0,0,0,'student');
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
INSERT INTO "visits" VALUES('c08aaadf30f2b17a49c4354aa62104e8b3eceb6fce377dc0cbd22778f4eb3412',1,'prof','{"deployment":"deployment-1","course":"course-1","return_url":"https://lms.example.edu/picked","return_data":{"opaque":"course-1"}}','YeS972niJCr20FqtFYJtONod61TLc9R-',NULL,1.79819011880131292345e+09,'instructor');
INSERT INTO "visits" VALUES('9984ccc7dba411340f13fa7f530e4b40f55991f47ce98bee1c4ec0e891cfca6b',1,'ada','{"deployment":"deployment-1","course":"course-1","link":"1919044b","line_item":"https://lms.example.edu/items/1919044b?type_id=7","source":"YeS972niJCr20FqtFYJtONod61TLc9R-"}','XWfMPVv9ytXkfBvkymN-2SRtkokVI67d',1,1.79819012861784601215e+09,'student');
INSERT INTO "visits" VALUES('86715dc4dc489f1b34c0c1bdc2a9cc3150db8bd8252c28a952fd3b60aed75884',1,'prof','{"deployment":"deployment-1","course":"course-1","link":"1919044b","line_item":"https://lms.example.edu/items/1919044b?type_id=7","source":"YeS972niJCr20FqtFYJtONod61TLc9R-"}','XWfMPVv9ytXkfBvkymN-2SRtkokVI67d',NULL,1.79819013092479419715e+09,'instructor');
INSERT INTO "visits" VALUES('9d149b6ddd41ccb0b7b45d79f4f75b6f989a08a2f78d62fd5904a12a3d0d62b4',1,'ben','{"deployment":"deployment-1","course":"course-1","link":"1919044b","line_item":"https://lms.example.edu/items/1919044b?type_id=7","source":"YeS972niJCr20FqtFYJtONod61TLc9R-"}','XWfMPVv9ytXkfBvkymN-2SRtkokVI67d',2,1.79819013223104763035e+09,'student');
CREATE INDEX ix_attempts_sheet_id ON attempts (sheet_id);
CREATE INDEX ix_reservations_digest ON reservations (digest);
CREATE INDEX ix_scores_state ON scores (state);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sheets',2);
COMMIT;
