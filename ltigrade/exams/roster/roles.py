"""What a column holds, by the heading that a registrar, a platform or a form gives it."""

import re
from functools import lru_cache

from ltigrade.files.decoding import words

# Headings are compared without case, accents, spaces or punctuation.
_HEADINGS = {
    "number": "studentid studentnumber studentno studentnr studentidnumber sisuserid sisid sid idnumber idno "
    "orgdefinedid matriculationnumber matricnumber matricno matrikelnummer matrikelnr matrikel matricula "
    "matricola matricule idnummer numerodidentification numerodeid numeroetudiant studentnummer studienummer "
    "rollnumber rollno registrationnumber regno candidatenumber universityid campusid 学号 学籍番号 학번",
    "id": "id userid uid identifier",
    "login": "username sisloginid loginid login netid user anmeldename benutzername nomdutilisateur",
    # Also student numbers. They rank below the three above, since a student's id decides their problems.
    "registrar": "uin emplid empl bannerid puid ufid cwid ruid psuid asuid gtid nuid suid wsuid umid uni pid "
    "perm permnumber anumber bnumber gnumber nnumber znumber zid upi usn prn nim npm nrp mssv masv "
    "masinhvien nia niu niub nip dni rut ine nusp ra legajo carnet carne boleta expediente padron "
    "numerodecuenta numerodecontrol numerodematricula codigo codigoalumno codigoestudiante "
    "numeroetu noetudiant netudiant codeetudiant codeapogee sciper legi leginr leginummer mtknr matrnr matnr "
    "immatrikulationsnummer codicepersona codiceidentificativo numeromatricola numerodealuno "
    "numeromecanografico numerodeidentificacao numerodeidentificacion personnummer studentnummer "
    "opiskelijanumero nralbumu numeralbumu nrindeksu numerindeksu indeks uco neptun neptunkod jmbag "
    "öğrencino öğrencinumarası ogrencinumarasi enrollmentno enrollmentnumber enrolmentno enrolmentnumber "
    "regnumber numărmatricol nrmatricol "
    "admissionno admissionnumber indexnumber indexno examnumber candidateno candidateid matric "
    "αμ αεμ αριθμόςμητρώου номерзачетки номерзачетнойкнижки номерстуденческого индивидуальныйномер "
    "學號 学生番号 学生証番号 รหัสนักศึกษา รหัสนิสิต الرقمالجامعي رقمالطالب شمارهدانشجویی תז תעודתזהות",
    "email": "email emailaddress mail studentemail emailid emailadresse adresseemail adressedecourriel "
    "courriel correo correoelectronico direcciondecorreo indirizzoemail enderecodeemail emailadres "
    "adressedemessagerie direcciondecorreoelectronico epost epostadress epostadresse eposta epostaadresi "
    "adresemail sahkoposti sahkopostiosoite почта электроннаяпочта адресэлектроннойпочты 이메일 이메일주소 "
    "メール メールアドレス 邮箱 电子邮件 电子邮箱 電子郵件",
    "name": "name fullname studentname displayname nomcomplet nombrecompleto naam navn 姓名 氏名 фио "
    "vollständigername nomprenom nometprenom prenomnom apellidosynombre apellidosynombres nombreyapellidos "
    "cognomeenome nomeecognome nominativo nomecompleto volledigenaam namn nimi név imięinazwisko "
    "nazwiskoiimię adsoyad adısoyadı họvàtên họtên nama namalengkap "
    "ονοματεπώνυμο піб 이름 성명 名前 ชื่อนามสกุล الاسم "
    "اسمالطالب שםמלא "
    "namamahasiswa legalname nameofstudent studentfullname lastnamefirstname",
    "first": "firstname first givenname givennames forename vorname prenom nombre nome voornaam имя "
    "studentfirstname forenames nombres prenoms förnamn fornavn etunimi imię jméno keresztnév prenume adı "
    "roepnaam όνομα 名 שםפרטי",
    "last": "lastname last surname familyname nachname nom nomdefamille apellido apellidos cognome "
    "sobrenome achternaam фамилия studentlastname familienname apelido efternamn etternavn efternavn "
    "nume sukunimi nazwisko příjmení vezetéknév soyad soyadı επώνυμο прізвище 姓 성 שםמשפחה",
    "student": "student students alumno estudiante etudiant studente aluno studierende студент",
    "role": "role rolle rol ruolo",
    "variant": "variant version variantcode examversion variante versione versao вариант",
    "time": "timestamp completiontime submitted submittedat submissiontime time date zeitstempel horodateur "
    "marcatemporal",
    "section": "section sections sectionname integrationid rootaccount",
    "other": "group groups class course institution department lastaccess availability endoflineindicator "
    "lastdownloadedfromthiscourse starttime lastmodifiedtime score totalpoints quizfeedback gradepostedtime",
}
_ROLES = {
    "".join(words(heading)): role for role in reversed(_HEADINGS) for heading in _HEADINGS[role].split()
}
_FILLER = {
    "what",
    "is",
    "enter",
    "please",
    "your",
    "the",
    "required",
    "deine",
    "ihre",
    "dein",
    "ihr",
    "votre",
    "tu",
}
# Compounds, such as 'Student SIS ID' or 'University e-mail'.
_WHOSE = "(?:student|stud|stu|sis|university|univ|college|campus|school|institution|official|primary)"
_COMPOUNDS = {
    "registrar": re.compile(
        rf"{_WHOSE}+(?:id|identifier|identification|code|key)?(?:id|number|num|no|nr|code)"
        r"|(?:numero|num|no|n|codigo|code|id)(?:de|del|do|d|di)?"
        r"(?:etudiant|estudiante|estudante|alumno|aluno|studente)"
    ),
    "email": re.compile(rf"{_WHOSE}+e?mail(?:address)?"),
}


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str | None:
    """A form's question counts too, as in 'What is your student ID?', and so does '학번 / Student ID'."""
    spellings = (heading, re.sub(r"\(.*", "", heading), heading.replace("#", " number"))
    for text in (*spellings, *re.findall(r"(?<=[^\x00-\u036f]) ?[/(](.{2,30})", heading)[:1]):
        joined = "".join(word for word in words(text) if word not in _FILLER)
        compounds = (role for role, pattern in _COMPOUNDS.items() if pattern.fullmatch(joined[:80]))
        if role := _ROLES.get(joined) or next(compounds, None):
            return "registrar" if role == "student" and "#" in heading else role
    return None
