package locale

import (
	"errors"
	"strings"
	"testing"

	"stagewright/internal/units"
)

func sample() *Locale {
	l := &Locale{language: "de", comma: true, known: map[string]string{}}
	l.book = newBook(map[string]string{
		"axis %d": "Achse %d", "Drive current": "Fahrstrom", "Ready": "Bereit", "%s of %s": "%s von %s",
		"%s is more than the output stage's %s": "die Endstufe trägt %[2]s, nicht %[1]s",
		"%q is not a number":                    "%q ist keine Zahl",
		"check the cable":                       "prüfen Sie das Kabel",
		"The model fits to %.0f %%.":            "Das Modell passt zu %.0f %%.",
		"Full scale is 1.2 A.":                  "Der Endwert ist 1.2 A.",
		"Reads the %s.":                         "Liest: %s.",
		"Saved as %s.":                          "Gespeichert als %s.",
		"%q can mean %s or %s":                  "%.0smehrdeutig: %s oder %s",
		"%g counts":                             "%g Counts",
	}, l.numbers)
	return l
}

func TestFinishedMessagesAreTakenApartAndTranslated(t *testing.T) {
	l := sample()
	for english, want := range map[string]string{
		"axis 2: 2.31 A is more than the output stage's 1.8 A":  "Achse 2: die Endstufe trägt 1,8 A, nicht 2,31 A",
		`Axis 1: "1.5 Ready" is not a number; check the cable.`: `Achse 1: "1.5 Ready" ist keine Zahl; prüfen Sie das Kabel.`,
		"Check the cable. The model fits to 97 %.\nReady":       "Prüfen Sie das Kabel. Das Modell passt zu 97 %.\nBereit",
		"Reads the drive current.":                              "Liest: Fahrstrom.",
		"Drive current of axis 3  ·  -12.5 counts (0.25 mm/s)":  "Fahrstrom von Achse 3  ·  -12,5 Counts (0,25 mm/s)",
		"Full scale is 1.2 A.":                                  "Der Endwert ist 1,2 A.",
		`"1,250" can mean 1.250 or 1250`:                        "mehrdeutig: 1,250 oder 1250",
		"Saved as /data/slide of 1.5 mm.toml.":                  "Gespeichert als /data/slide of 1.5 mm.toml.",
		"something new: check the cable":                        "something new: prüfen Sie das Kabel",
		"3 A is more than the output stage's 1.8 A.":            "die Endstufe trägt 1,8 A, nicht 3 A.",
		"axis of evil": "axis of evil",
	} {
		if got := l.Text(english); got != want {
			t.Errorf("%q\n got %q\nwant %q", english, got, want)
		}
	}
}

func TestOnlyDecimalNumbersGetAComma(t *testing.T) {
	for _, text := range []string{"0.1.0", "V1.2", "127.0.0.1:5000", "15:04:05.000", "1.5.toml", "PVEL=1.5", `"1.5"`, "Firmware 1.03", "A5 V1.5"} {
		if got := withCommas(text); got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
	if got := withCommas("1.5 -2.25 (3.0°) 4.5mm 6.5."); got != "1,5 -2,25 (3,0°) 4,5mm 6,5." {
		t.Error(got)
	}
}

func TestFormatTranslatesItsArgumentsButNotNames(t *testing.T) {
	l := sample()
	if got := l.Format("%s of %s", Verbatim("Ready 1.5"), errors.New("axis 2")); got != "Ready 1.5 von Achse 2" {
		t.Error(got)
	}
	if got := l.Format("%.2f mm", 0.5); got != "0,50 mm" {
		t.Error(got)
	}
}

func TestTypedNumbersMeanWhatTheyDoInTheLocale(t *testing.T) {
	german, english := For("de"), For("en")
	for typed, want := range map[string]float64{"1,250": 1.25, "1,250 mm": 1.25, "1.25": 1.25, "0.125": 0.125, "-,5": -0.5, "1250": 1250, "22,5 Grad": 22.5} {
		if amount, err := units.Parse(german.Typed(typed)); amount.Value != want || err != nil {
			t.Errorf("%q is %v (%v), want %v", typed, amount.Value, err, want)
		}
	}
	for l, ambiguous := range map[*Locale]string{german: "1.250 mm", english: "1,250 mm"} {
		if amount, err := units.Parse(l.Typed(ambiguous)); err == nil {
			t.Errorf("%s takes %q as %v", l.Language(), ambiguous, amount)
		}
		if again := l.ForTyping(l.Typed(ambiguous)); again != ambiguous {
			t.Errorf("%q comes back as %q", ambiguous, again)
		}
	}
	if shown, name := german.ForTyping("1.188"), german.Typed("slot 1,5"); shown != "1,188" || name != "slot 1,5" {
		t.Errorf("it shows %q, and the name is %q", shown, name)
	}
}

func TestTheSystemsLanguageAndNumbersAreFollowed(t *testing.T) {
	for _, c := range []struct{ preferred, numbers, want string }{
		{"de-DE", "", "Achse 1: 1,5 mm"},
		{"de-CH", "", "Achse 1: 1.5 mm"},
		{"fr-FR", "", "Axis 1: 1,5 mm"},
		{"fr-FR de-AT en-US", "", "Achse 1: 1,5 mm"},
		{"en-GB de-DE", "", "Axis 1: 1.5 mm"},
		{"en-US", "de_DE.UTF-8@euro", "Axis 1: 1,5 mm"},
		{"C", "", "Axis 1: 1.5 mm"},
		{"", "", "Axis 1: 1.5 mm"},
	} {
		if got := ofSystem(strings.Fields(c.preferred), c.numbers).Text("Axis 1: 1.5 mm"); got != c.want {
			t.Errorf("%q with numbers of %q gives %q, want %q", c.preferred, c.numbers, got, c.want)
		}
	}
}

func BenchmarkLongUnknownText(b *testing.B) {
	book, text := For("de").book, strings.Repeat("some words, of a kind; not known: to it. ", 50)
	for b.Loop() {
		book.translate(text)
	}
}

func BenchmarkPosition(b *testing.B) {
	book := For("de").book
	for b.Loop() {
		book.translate("123456 counts")
	}
}

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		For("de")
	}
}
