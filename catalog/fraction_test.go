package catalog

import "testing"

func TestFractionsStayExact(t *testing.T) {
	for text, want := range map[string]string{"7817/103": "7817/103", "15634 : 206": "7817/103", "0,50": "0.5", "360.0000": "360", "1/8": "0.125", "010": "10", ".5": "0.5"} {
		if got, err := ParseFraction(text); err != nil || got.String() != want {
			t.Errorf("%q is %v (%v), want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "0", "-1", "1/0", "1e999999999", "NaN", "1,000", "1/2/3"} {
		if got, err := ParseFraction(text); err == nil {
			t.Errorf("%q was taken as %v", text, got)
		}
	}
}
