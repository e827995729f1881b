package sojourn.model.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sojourn.model.source.InputException;
import sojourn.model.source.Source;

class CatalogueReaderTest {
  private static Catalogue read(String text) {
    return CatalogueReader.read(new Source("objects.csv", text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,requests,ageing,size\na,1.125,30,2000\nb,0.5,20,3\n",
        "name;requests;ageing;size\na;1,125;30;2.000\nb;0,5;20;3",
        "name\trequests\tageing\tsize\na\t1,125\t30\t2 000\nb\t5,0E-01\t20\t3",
        "sep=;\nObjects, by \"name\";;;\n;;;\nSize;AGING; Requests ;Name\n2000;30;1.125;a\n\n;;;\n3;20;.5;b\n;;;\n",
        "\"name\",\"requests\",\"ageing\",\"size\",\n\"a\",\"1.125\",30,\"2,000\",\n b , 0.5 ,20,3,\n",
        ",name,requests,ageing,size\n0,a,\"1,125\",30,2'000\n1,b,\"0,5\",20,3"
      })
  void aTableReadsAlikeHoweverItWasSaved(String text) {
    Catalogue objects = read(text);
    assertThat(objects.names()).containsExactly("a", "b");
    assertThat(objects.requests()).containsExactly(1.125, 0.5);
    assertThat(objects.ageing()).containsExactly(30, 20);
    assertThat(objects.sizes()).containsExactly(2000, 3);
    assertThat(objects.warnings()).isEmpty();
  }

  @Test
  void aMisspeltSizeIsNotPassedOverInSilence() {
    Catalogue objects = read("name,requests,ageing,sizes\na,1.234,2,7");
    assertThat(objects.requests()).containsExactly(1.234);
    assertThat(objects.sizes()).containsExactly(1);
    assertThat(objects.warnings().get(0).brief()).contains(":1:22", "did you mean size?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          name,request,ageing/a,1,2 | 1:6 | did you mean requests?
          a,1,2 | 1:1 | no column called name
          name,requests,ageing | 1:1 | no objects
          name,requests,ageing,Name/a,1,2,b | 1:22 | two columns
          title//name,requests,ageing/a,1,2//b,x,2 | 6:3 | expected a number for requests
          name,requests,ageing/a,NaN,2 | 2:3 | expected a number
          name,requests,ageing/a,1 | 2:4 | no value for ageing
          name,requests,ageing/a,-1,2 | 2:3 | negative
          name,requests,ageing/a,1,5,2 | 2:7 | in no column
          name;requests;ageing/a;1,234;2 | 2:3 | ambiguous
          name;requests;ageing/a;1.234;2 | 2:3 | ambiguous
          name;requests;ageing/a;1,5;2.5 | 2:7 | different decimal marks
          name,requests,ageing/a,1,2/a,1,2 | 3:1 | also on line 2
          name,requests,ageing/a,1,2/Total,1,2 | 3:1 | looks like a total
          name,requests,ageing/a,0,2 | 1:6 | no object is ever requested
          """)
  void aMistakeGetsItsPlaceAndCause(String lines, String place, String cause) {
    assertThatThrownBy(() -> read(lines.replace('/', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("objects.csv:" + place + ":", cause);
  }
}
