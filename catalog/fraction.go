package catalog

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"stagewright/internal/units"
)

// Fraction is an exact positive ratio in lowest terms, so that a gear of 7817/103
// adds no error however far a stage turns. Equal fractions compare equal with ==.
type Fraction struct{ numerator, denominator int64 }

var plainDecimal = regexp.MustCompile(`^\+?(\d{1,15}([.,]\d{0,17})?|[.,]\d{1,17})$`)

// ParseFraction reads "180", "0.5", "0,5", "7817/103" or "7817:103".
func ParseFraction(text string) (Fraction, error) {
	invalid := fmt.Errorf("%q is not a number above 0; write it like 0.5 or 7817/103", text)
	above, below, divided := strings.Cut(strings.Replace(text, ":", "/", 1), "/")
	if !divided {
		below = "1"
	}
	var parts [2]big.Rat
	for i, part := range []string{strings.TrimSpace(above), strings.TrimSpace(below)} {
		if !plainDecimal.MatchString(part) {
			return Fraction{}, invalid
		}
		if _, err := units.Parse(part); err != nil { // "1,000"
			return Fraction{}, err
		}
		if _, valid := parts[i].SetString(strings.Replace(part, ",", ".", 1)); !valid || parts[i].Sign() == 0 {
			return Fraction{}, invalid
		}
	}
	fraction, err := fractionOf(new(big.Rat).Quo(&parts[0], &parts[1]))
	if err != nil {
		return Fraction{}, fmt.Errorf("%q has %w", text, err)
	}
	return fraction, nil
}

func fractionOf(ratio *big.Rat) (Fraction, error) {
	if !ratio.Num().IsInt64() || !ratio.Denom().IsInt64() {
		return Fraction{}, errors.New("too many digits")
	}
	return Fraction{ratio.Num().Int64(), ratio.Denom().Int64()}, nil
}

func (f Fraction) rat() *big.Rat { return big.NewRat(f.numerator, max(1, f.denominator)) }

func (f Fraction) positive() bool { return f.numerator > 0 }

// Float returns the nearest float64.
func (f Fraction) Float() float64 { return float64(f.numerator) / float64(f.denominator) }

// String returns a decimal where one is exact, otherwise "7817/103".
func (f Fraction) String() string {
	if !f.positive() {
		return "0"
	}
	ratio := f.rat()
	if decimals, exact := ratio.FloatPrec(); exact && decimals <= 17 {
		return ratio.FloatString(decimals)
	}
	return ratio.String()
}
