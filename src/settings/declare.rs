//! The macro that declares a struct of settings.

/// Under each heading, a line declares a field:
///
/// ```text
/// /// Its documentation, which is also its help.
/// name: Type = Form "PLACEHOLDER" as "flag" for Role => describe;
/// ```
///
/// `as` is for a flag that is not named as the field is. `for` gives it a `Role` other than that of its
/// heading. `describe` turns it into the words that a report has for it, if any. An `Option` that is `Repeated` joins its values with
/// their method `and`. Fields after `..` are no settings. `from "key"` after the name
/// of the struct says that it has no default, and is parsed from that member of a map. `via function`
/// names a method that sees each value first, and may spell it otherwise.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        pub struct $name:ident $(from $key:literal)? $(via $convert:ident)? {
            $($heading:literal $(for $role:ident)? {$(
                $(#[doc = $doc:literal])+
                $field:ident: $outer:ident $(<$inner:ident>)?
                    = $form:ident $($placeholder:literal)? $(as $flag:literal)?
                    $(for $own_role:ident)? $(=> $describe:expr)?;
            )+})+
            $(.. $($other:tt)+)?
        }
    ) => {
        $(#[$meta])*
        #[non_exhaustive]
        pub struct $name {
            $($($(#[doc = $doc])+ pub $field: $outer $(<$inner>)?,)+)+
            $($($other)+)?
        }

        impl $name {
            $($($crate::settings::settings!(@builder $field: $outer $($inner)?);)+)+

            /// The words for each setting that has any.
            #[allow(dead_code, reason = "only some settings are described")]
            pub(crate) fn described(&self) -> Vec<String> {
                let words: &[Option<String>] = &[$($($($describe(&self.$field),)?)+)+];
                words.iter().flatten().cloned().collect()
            }

            /// The settings that have a value.
            #[allow(dead_code, reason = "only some settings have roles")]
            pub(crate) fn given(&self) -> impl Iterator<Item = &'static $crate::settings::Setting> + use<> {
                let is_given = [$($($crate::settings::settings!(@given self.$field, $outer),)+)+];
                let all = <Self as $crate::settings::Settings>::declared().iter();
                all.zip(is_given).filter_map(|(setting, is_given)| is_given.then_some(setting))
            }

            /// Takes the `chosen` settings from `other`.
            #[allow(dead_code, reason = "only some settings have roles")]
            pub(crate) fn copy_from(&mut self, other: &Self, chosen: impl Fn(&$crate::settings::Setting) -> bool) {
                let mut all = <Self as $crate::settings::Settings>::declared().iter();
                $($(if all.next().is_some_and(&chosen) {
                    self.$field.clone_from(&other.$field);
                })+)+
            }
        }

        impl $crate::settings::Settings for $name {
            fn declared() -> &'static [$crate::settings::Setting] {
                use $crate::settings::{Role, Setting};
                static ALL: std::sync::LazyLock<Vec<Setting>> = std::sync::LazyLock::new(|| {
                    let mut all = Vec::new();
                    $(
                        let role = [$(Role::$role,)? Role::Other][0];
                        $(all.push(Setting::new(
                            stringify!($field),
                            concat!($($flag)?),
                            $crate::settings::Form::$form,
                            concat!($($placeholder)?),
                            $heading,
                            [$(Role::$own_role,)? role][0],
                            concat!($($doc),+),
                        ));)+
                    )+
                    all
                });
                &ALL
            }

            fn set(&mut self, name: &str, value: &str) -> $crate::error::Result<()> {
                let setting = $crate::settings::Setting::taking::<Self>(name, value)?;
                $(let value = &*$convert(self, setting, value)?;)?
                $($(if setting.field() == stringify!($field) {
                    let parse = |text: &str| $crate::settings::Parse::parse(&setting.name, text);
                    $crate::settings::settings!(@set self.$field, $outer $form, parse, value);
                })+)+
                Ok(())
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                $crate::settings::from_map(from, $crate::settings::settings!(@start $($key)?))
            }
        }
    };

    (@set $place:expr, Option Repeated, $parse:ident, $value:ident) => {
        $place = [$place.take(), Some($parse($value)?)].into_iter().flatten().reduce(|all, more| all.and(more))
    };
    (@set $place:expr, Option $form:ident, $parse:ident, $value:ident) => {
        $place = Some($parse($value)?)
    };
    (@set $place:expr, Vec Repeated, $parse:ident, $value:ident) => { $place.push($parse($value)?) };
    (@set $place:expr, Vec $form:ident, $parse:ident, $value:ident) => {
        $place = $value.split(',').map($parse).collect::<$crate::error::Result<_>>()?
    };
    (@set $place:expr, $plain:ident $form:ident, $parse:ident, $value:ident) => {
        $place = $parse($value)?
    };

    (@given $place:expr, Option) => { $place.is_some() };
    (@given $place:expr, Vec) => { !$place.is_empty() };
    (@given $place:expr, $plain:ident) => { false };

    (@start) => { |_| Ok(Self::default()) };
    (@start $key:literal) => { |members| $crate::settings::required(members, $key) };

    (@builder $field:ident: Option String) => {
        $crate::settings::settings!(@with $field, impl Into<String>, |text| Some(Into::into(text)));
    };
    (@builder $field:ident: Option $inner:ident) => {
        $crate::settings::settings!(@with $field, $inner, Some);
    };
    (@builder $field:ident: Vec $inner:ident) => {
        $crate::settings::settings!(@with $field, impl IntoIterator<Item = $inner>, Vec::from_iter);
    };
    (@builder $field:ident: $plain:ident) => {
        $crate::settings::settings!(@with $field, $plain, std::convert::identity);
    };
    (@with $field:ident, $given:ty, $stored:expr) => {
        pastey::paste! {
            #[doc = concat!("Sets [`", stringify!($field), "`](field@Self::", stringify!($field), ").")]
            #[must_use]
            pub fn [<with_ $field>](mut self, $field: $given) -> Self {
                self.$field = $stored($field);
                self
            }
        }
    };
}

pub(crate) use settings;
