//! Departments with their staff, courses, papers and students, in the manner of the Lehigh University Benchmark.

use std::io;

use super::{DOMAIN, RANGE, Random, SUBCLASS_OF, SUBPROPERTY_OF, Sink, TYPE};

/// A term of the ontology, built at compile time because writing it is the inner loop.
macro_rules! term {
    ($name:literal) => {
        concat!(
            "<http://benchmark.example.org/onto/univ-bench.owl#",
            $name,
            ">"
        )
    };
}

const SCHEMA: &[[&str; 3]] = &[
    [term!("University"), SUBCLASS_OF, term!("Organization")],
    [term!("Department"), SUBCLASS_OF, term!("Organization")],
    [term!("Employee"), SUBCLASS_OF, term!("Person")],
    [term!("Faculty"), SUBCLASS_OF, term!("Employee")],
    [term!("Professor"), SUBCLASS_OF, term!("Faculty")],
    [term!("Lecturer"), SUBCLASS_OF, term!("Faculty")],
    [term!("FullProfessor"), SUBCLASS_OF, term!("Professor")],
    [term!("AssociateProfessor"), SUBCLASS_OF, term!("Professor")],
    [term!("AssistantProfessor"), SUBCLASS_OF, term!("Professor")],
    [term!("Student"), SUBCLASS_OF, term!("Person")],
    [term!("UndergraduateStudent"), SUBCLASS_OF, term!("Student")],
    [term!("GraduateStudent"), SUBCLASS_OF, term!("Student")],
    [term!("Course"), SUBCLASS_OF, term!("Work")],
    [term!("GraduateCourse"), SUBCLASS_OF, term!("Course")],
    [term!("JournalArticle"), SUBCLASS_OF, term!("Publication")],
    [term!("headOf"), SUBPROPERTY_OF, term!("worksFor")],
    [term!("worksFor"), SUBPROPERTY_OF, term!("memberOf")],
    [
        term!("undergraduateDegreeFrom"),
        SUBPROPERTY_OF,
        term!("degreeFrom"),
    ],
    [
        term!("doctoralDegreeFrom"),
        SUBPROPERTY_OF,
        term!("degreeFrom"),
    ],
    [term!("advisor"), DOMAIN, term!("Person")],
    [term!("advisor"), RANGE, term!("Professor")],
    [term!("degreeFrom"), DOMAIN, term!("Person")],
    [term!("degreeFrom"), RANGE, term!("University")],
    [term!("emailAddress"), DOMAIN, term!("Person")],
    [term!("memberOf"), RANGE, term!("Organization")],
    [term!("publicationAuthor"), DOMAIN, term!("Publication")],
    [term!("publicationAuthor"), RANGE, term!("Person")],
    [term!("subOrganizationOf"), DOMAIN, term!("Organization")],
    [term!("subOrganizationOf"), RANGE, term!("Organization")],
    [term!("takesCourse"), DOMAIN, term!("Student")],
    [term!("takesCourse"), RANGE, term!("Course")],
    [term!("teacherOf"), DOMAIN, term!("Faculty")],
    [term!("teacherOf"), RANGE, term!("Course")],
    [term!("telephone"), DOMAIN, term!("Person")],
];

const RANKS: [&str; 4] = [
    term!("FullProfessor"),
    term!("AssociateProfessor"),
    term!("AssistantProfessor"),
    term!("Lecturer"),
];
const DEPARTMENTS_PER_UNIVERSITY: u64 = 20;
const AWARDING_UNIVERSITIES: u64 = 1000;
const COURSES_PER_TEACHER: usize = 3;

pub fn write(sink: &mut Sink, random: &mut Random) -> io::Result<()> {
    for [subject, predicate, object] in SCHEMA {
        sink.schema(subject, predicate, object)?;
    }
    let mut number = 0;
    while sink.wants_data() {
        Department::new(number, random).write(sink, random)?;
        number += 1;
    }
    Ok(())
}

fn university(number: u64) -> String {
    format!("<http://www.University{number}.example.edu>")
}

struct Department {
    university: String,
    host: String,
    iri: String,
    teachers: Vec<String>,
    courses: Vec<String>,
}

impl Department {
    fn new(number: u64, random: &mut Random) -> Self {
        let (campus, department) = (
            number / DEPARTMENTS_PER_UNIVERSITY,
            number % DEPARTMENTS_PER_UNIVERSITY,
        );
        let host = format!("Department{department}.University{campus}.example.edu");
        let members = |role, count| {
            (0..count)
                .map(|index| format!("<http://www.{host}/{role}{index}>"))
                .collect()
        };
        let staff = 30 + random.below(12) as usize;
        Self {
            university: university(campus),
            iri: format!("<http://www.{host}>"),
            teachers: members("FacultyMember", staff),
            courses: members("Course", staff * COURSES_PER_TEACHER),
            host,
        }
    }

    fn write(&self, sink: &mut Sink, random: &mut Random) -> io::Result<()> {
        sink.data(&self.iri, TYPE, term!("Department"))?;
        sink.data(&self.iri, term!("subOrganizationOf"), &self.university)?;
        for index in 0..self.teachers.len() {
            self.write_teacher(index, sink, random)?;
        }
        for (index, course) in self.courses.iter().enumerate() {
            sink.data(
                course,
                TYPE,
                if random.one_in(2) {
                    term!("GraduateCourse")
                } else {
                    term!("Course")
                },
            )?;
            sink.data(course, term!("name"), &format!("\"Course{index}\""))?;
        }
        for index in 0..400 + random.below(250) {
            self.write_student(index, sink, random)?;
        }
        Ok(())
    }

    fn write_teacher(&self, index: usize, sink: &mut Sink, random: &mut Random) -> io::Result<()> {
        let name = format!("FacultyMember{index}");
        let teacher = self.write_person(&name, random.pick(&RANKS), sink, random)?;
        sink.data(
            &teacher,
            if index == 0 {
                term!("headOf")
            } else {
                term!("worksFor")
            },
            &self.iri,
        )?;
        sink.data(
            &teacher,
            term!("doctoralDegreeFrom"),
            &university(random.below(AWARDING_UNIVERSITIES)),
        )?;
        for course in &self.courses[index * COURSES_PER_TEACHER..][..COURSES_PER_TEACHER] {
            sink.data(&teacher, term!("teacherOf"), course)?;
        }
        for number in 0..5 + random.below(12) {
            let paper = format!("<http://www.{}/{name}/Publication{number}>", self.host);
            sink.data(
                &paper,
                TYPE,
                if random.one_in(2) {
                    term!("JournalArticle")
                } else {
                    term!("Publication")
                },
            )?;
            sink.data(&paper, term!("name"), &format!("\"Publication{number}\""))?;
            sink.data(&paper, term!("publicationAuthor"), &teacher)?;
        }
        Ok(())
    }

    fn write_student(&self, index: u64, sink: &mut Sink, random: &mut Random) -> io::Result<()> {
        let graduate = random.one_in(4);
        let (name, class) = if graduate {
            (format!("GraduateStudent{index}"), term!("GraduateStudent"))
        } else {
            (
                format!("UndergraduateStudent{index}"),
                term!("UndergraduateStudent"),
            )
        };
        let student = self.write_person(&name, class, sink, random)?;
        sink.data(&student, term!("memberOf"), &self.iri)?;
        // One course from each share of the list, so that none is taken twice.
        for share in self
            .courses
            .chunks(self.teachers.len())
            .take(2 + random.below(2) as usize)
        {
            sink.data(
                &student,
                term!("takesCourse"),
                &share[random.below(share.len() as u64) as usize],
            )?;
        }
        if graduate {
            let advisor = &self.teachers[random.below(self.teachers.len() as u64) as usize];
            sink.data(&student, term!("advisor"), advisor)?;
            sink.data(
                &student,
                term!("undergraduateDegreeFrom"),
                &university(random.below(AWARDING_UNIVERSITIES)),
            )?;
        }
        Ok(())
    }

    /// Writes what staff and students have in common, and returns the person's IRI.
    fn write_person(
        &self,
        name: &str,
        class: &str,
        sink: &mut Sink,
        random: &mut Random,
    ) -> io::Result<String> {
        let person = ["<http://www.", &self.host, "/", name, ">"].concat();
        sink.data(&person, TYPE, class)?;
        sink.data(&person, term!("name"), &["\"", name, "\""].concat())?;
        sink.data(
            &person,
            term!("emailAddress"),
            &["\"", name, "@", &self.host, "\""].concat(),
        )?;
        sink.data(
            &person,
            term!("telephone"),
            &format!("\"555-{:04}\"", random.below(10_000)),
        )?;
        Ok(person)
    }
}
